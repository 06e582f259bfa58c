"""spaCy's own command line, which is a third of the time that importing spaCy takes."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_MODULE = "spacy.cli.info"


def defer() -> None:
    """spaCy imports it all for `spacy.info`, so this puts that off until the function is called.

    Only for a process of our own: `import spacy` then leaves `spacy.cli` unset.
    """
    stand_in = ModuleType(_MODULE)

    def info(*arguments: Any, **options: Any) -> Any:
        if sys.modules.get(_MODULE) is stand_in:
            del sys.modules[_MODULE]
        return import_module(_MODULE).info(*arguments, **options)

    vars(stand_in)["info"] = info
    sys.modules.setdefault(_MODULE, stand_in)
