"""`learn-to-admit replay`."""

from pathlib import Path
from typing import Annotated, Any

from learn_to_admit.cli import flags
from learn_to_admit.cli.estimate import check_picture
from learn_to_admit.cli.flags import flag
from learn_to_admit.cli.log_flags import reading, with_log_flags

POLICY_HELP = "Also replay this policy, learning as it goes: a shipped one's name, or FILE.py."
SERVERS_HELP = "Replay each of these numbers of servers, and recommend one."
PLOT_HELP = "Draw the profit against the limit, and over time: png, pdf, svg."


@with_log_flags
def replay(
    log: Path,
    try_servers: Annotated[str | None, flag(SERVERS_HELP, "K,K,...")] = None,
    policy: Annotated[str | None, flag(POLICY_HELP, "POLICY")] = None,
    option: flags.Options = None,
    runs: Annotated[str | None, flag("Runs of the policy. [default: 10]")] = None,
    plot: Annotated[Path | None, flag(PLOT_HELP, "FILE")] = None,
    as_json: flags.Json = False,
    **settings: Any,
) -> None:
    """Replay a log's jobs under each admission limit, and say what each would have earned.

    It needs --servers, --cost and --reward. With no --waiting-room, every limit is tried.
    """
    check_picture(plot)
    from learn_to_admit.logs import replaying
    from learn_to_admit.logs.replays import report

    given = flags.given(try_servers=try_servers, policy=policy, runs=runs, **settings)
    result = replaying.replay(log, options=flags.policy_options(option), **given)
    if plot:
        from learn_to_admit.logs.pictures import plot_replay

        plot_replay(result, plot)
    if as_json:
        print(result.to_json())
        return
    print(*reading(result), *report.opening(result), "", sep="\n")
    flags.print_rows(*report.table(result))
    print("", *report.conclusions(result), sep="\n")
