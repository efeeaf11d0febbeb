# Rules that only name files: figures/all, figures/fig1 and the rest.

# The result of one stage alone. Its own rule cannot be a target, as its output has a wildcard.
STAGES = {
    "audit_code": "results/audit/code.csv",
    "audit_tables": "results/audit/tables.csv",
    "audit_page": PAGE,
    "audit_conclusion": PASSED,
    "typeset": ARTICLE,
}
named = TARGETS | {name: targets.Target([], [file], file) for name, file in STAGES.items()}

for spelling, target in targets.with_spellings(named, sys.argv[1:]).items():

    rule:
        name:
            spelling
        default_target: spelling == targets.DEFAULT
        input:
            target_files(target),
        message:
            targets.invitation(build, target.to_open)


rule mistyped_target:
    """Makes nothing. It answers a name like figures/fig44 with the nearest one that exists."""
    input:
        refuse_target,
    output:
        r"{target,(figures/|fig\d)[^.]*}",
