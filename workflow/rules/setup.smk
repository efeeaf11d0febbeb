# Names that the rules share. A rule's task says what it reads, and its stamp whether it must run.

import os
import re
import sys
from pathlib import Path

ROOT = Path(workflow.basedir)

# A checkout runs its own code, whatever else is installed. A wheel has no src folder here.
if (ROOT / "src").is_dir():
    sys.path.insert(0, str(ROOT / "src"))
    others = filter(None, [os.getenv("PYTHONPATH")])
    os.environ.update(PYTHONPATH=os.pathsep.join([str(ROOT / "src"), *others]))

from learn_to_admit.files import check_bytecode_by_content

check_bytecode_by_content()

from learn_to_admit.errors import show_notes_plainly
from learn_to_admit.pipeline.build import FOLDERS, Build
from learn_to_admit.pipeline.session import Session, plain_errors
from learn_to_admit.pipeline.targets import DEFAULT, named_targets

show_notes_plainly()
with plain_errors():
    build = Build(ROOT, config)
session = Session(workflow, build)
session.quieten()


report: "../report/workflow.rst"


wildcard_constraints:
    folder="|".join(FOLDERS),
    name="|".join(re.escape(Path(key).name) for key in build.files),
    batch="[^/]+",
    first=r"\d+",
    last=r"\d+",
