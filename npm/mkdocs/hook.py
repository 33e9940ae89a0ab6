"""The plugin without an installation: list this file under `hooks:` in mkdocs.yml."""

import sys
from pathlib import Path

_folder = str(Path(__file__).resolve().parent)
sys.path.insert(0, _folder)
try:
    from mkdocs_lp.plugin import LpPlugin
finally:
    sys.path.remove(_folder)

# A hook has no entry in mkdocs.yml that could hold lp's settings, so they go into lp's own config file.
_plugin = LpPlugin(config_names=("lp.yml", "lp.yaml"))
globals().update({name: getattr(_plugin, name) for name in vars(LpPlugin) if name.startswith("on_")})
