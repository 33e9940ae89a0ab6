import lcdocLp from "./lcdoc/lp.py" with { type: "text" };
import lcdocMkdocsLpPlugsPython from "./lcdoc/mkdocs/lp/plugs/python.py" with { type: "text" };
import lcdocMkdocsReplace from "./lcdoc/mkdocs/replace/__init__.py" with { type: "text" };
import lcdocMkdocsReplaceAdmons from "./lcdoc/mkdocs/replace/admons.py" with { type: "text" };
import lcdocMkdocsTools from "./lcdoc/mkdocs/tools.py" with { type: "text" };
import lcdocTools from "./lcdoc/tools.py" with { type: "text" };
import blocks from "./lp_kernel/blocks.py" with { type: "text" };
import callFlow from "./lp_kernel/call_flow.py" with { type: "text" };
import channel from "./lp_kernel/channel.py" with { type: "text" };
import context from "./lp_kernel/context.py" with { type: "text" };
import examples from "./lp_kernel/examples.py" with { type: "text" };
import hooks from "./lp_kernel/hooks.py" with { type: "text" };
import imports from "./lp_kernel/imports.py" with { type: "text" };
import spawning from "./lp_kernel/spawning.py" with { type: "text" };
import spawned from "./lp_kernel/spawned.py" with { type: "text" };
import main from "./lp_kernel/main.py" with { type: "text" };
import mkdocs from "./lp_kernel/mkdocs.py" with { type: "text" };
import modes from "./lp_kernel/modes.py" with { type: "text" };
import pictures from "./lp_kernel/pictures.py" with { type: "text" };
import plain from "./lp_kernel/plain.py" with { type: "text" };
import renderers from "./lp_kernel/renderers.py" with { type: "text" };
import table from "./lp_kernel/table.py" with { type: "text" };
import tracebacks from "./lp_kernel/tracebacks.py" with { type: "text" };

/** The modules that the kernel can import, by name. The packages above them are implied. */
export const SOURCES: Readonly<Record<string, string>> = {
  "lcdoc.lp": lcdocLp,
  "lcdoc.mkdocs.lp.plugs.python": lcdocMkdocsLpPlugsPython,
  "lcdoc.mkdocs.replace": lcdocMkdocsReplace,
  "lcdoc.mkdocs.replace.admons": lcdocMkdocsReplaceAdmons,
  "lcdoc.mkdocs.tools": lcdocMkdocsTools,
  "lcdoc.tools": lcdocTools,
  "lp_kernel.blocks": blocks,
  "lp_kernel.call_flow": callFlow,
  "lp_kernel.channel": channel,
  "lp_kernel.context": context,
  "lp_kernel.examples": examples,
  "lp_kernel.hooks": hooks,
  "lp_kernel.imports": imports,
  "lp_kernel.spawning": spawning,
  "lp_kernel.spawned": spawned,
  "lp_kernel.main": main,
  "lp_kernel.mkdocs": mkdocs,
  "lp_kernel.modes": modes,
  "lp_kernel.pictures": pictures,
  "lp_kernel.plain": plain,
  "lp_kernel.renderers": renderers,
  "lp_kernel.table": table,
  "lp_kernel.tracebacks": tracebacks,
};
