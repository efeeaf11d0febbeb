# Rules that only name files: figures/all, figures/fig1 and the rest.

for spelling, target in targets.with_spellings(TARGETS, sys.argv[1:]).items():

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
