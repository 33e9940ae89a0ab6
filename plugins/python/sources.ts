import lcdocLp from "./lcdoc/lp.py" with { type: "text" };
import lcdocMkdocsLpPlugsPython from "./lcdoc/mkdocs/lp/plugs/python.py" with { type: "text" };
import lcdocMkdocsReplace from "./lcdoc/mkdocs/replace/__init__.py" with { type: "text" };
import lcdocMkdocsReplaceAdmons from "./lcdoc/mkdocs/replace/admons.py" with { type: "text" };
import lcdocMkdocsTools from "./lcdoc/mkdocs/tools.py" with { type: "text" };
import lcdocTools from "./lcdoc/tools.py" with { type: "text" };
import blocks from "./lp_helper/blocks.py" with { type: "text" };
import callFlow from "./lp_helper/call_flow.py" with { type: "text" };
import channel from "./lp_helper/channel.py" with { type: "text" };
import context from "./lp_helper/context.py" with { type: "text" };
import docScopes from "./lp_helper/doc_scopes.py" with { type: "text" };
import sphinxSetup from "./lp_helper/sphinx_setup.py" with { type: "text" };
import examples from "./lp_helper/examples.py" with { type: "text" };
import hooks from "./lp_helper/hooks.py" with { type: "text" };
import imports from "./lp_helper/imports.py" with { type: "text" };
import spawnParent from "./lp_helper/spawn_parent.py" with { type: "text" };
import spawnChild from "./lp_helper/spawn_child.py" with { type: "text" };
import main from "./lp_helper/main.py" with { type: "text" };
import mkdocs from "./lp_helper/mkdocs.py" with { type: "text" };
import modes from "./lp_helper/modes.py" with { type: "text" };
import figures from "./lp_helper/figures.py" with { type: "text" };
import jsonValues from "./lp_helper/json_values.py" with { type: "text" };
import renderers from "./lp_helper/renderers.py" with { type: "text" };
import replacementTable from "./lp_helper/replacement_table.py" with { type: "text" };
import resultComments from "./lp_helper/result_comments.py" with { type: "text" };
import snapshots from "./lp_helper/snapshots.py" with { type: "text" };
import tracebacks from "./lp_helper/tracebacks.py" with { type: "text" };

/** The source of each module that the helper process can import, by name. Their parent packages are implied. */
export const SOURCES: Readonly<Record<string, string>> = {
  "lcdoc.lp": lcdocLp,
  "lcdoc.mkdocs.lp.plugs.python": lcdocMkdocsLpPlugsPython,
  "lcdoc.mkdocs.replace": lcdocMkdocsReplace,
  "lcdoc.mkdocs.replace.admons": lcdocMkdocsReplaceAdmons,
  "lcdoc.mkdocs.tools": lcdocMkdocsTools,
  "lcdoc.tools": lcdocTools,
  "lp_helper.blocks": blocks,
  "lp_helper.call_flow": callFlow,
  "lp_helper.channel": channel,
  "lp_helper.context": context,
  "lp_helper.doc_scopes": docScopes,
  "lp_helper.sphinx_setup": sphinxSetup,
  "lp_helper.examples": examples,
  "lp_helper.hooks": hooks,
  "lp_helper.imports": imports,
  "lp_helper.spawn_parent": spawnParent,
  "lp_helper.spawn_child": spawnChild,
  "lp_helper.main": main,
  "lp_helper.mkdocs": mkdocs,
  "lp_helper.modes": modes,
  "lp_helper.figures": figures,
  "lp_helper.json_values": jsonValues,
  "lp_helper.renderers": renderers,
  "lp_helper.replacement_table": replacementTable,
  "lp_helper.result_comments": resultComments,
  "lp_helper.snapshots": snapshots,
  "lp_helper.tracebacks": tracebacks,
};
