import { onAbort } from "../../base/timers.ts";
import type { Options } from "../../model/options.ts";
import type { Report } from "../../model/report.ts";
import { Engine } from "../engine/engine.ts";
import { LiveSite, type SiteUpdate } from "./incremental_site_builder.ts";
import { HttpServer } from "./http_server.ts";
import { FileWatcher } from "./file_watcher.ts";

export interface ServeOptions extends Options {
  port: number;
  onListen(url: string): void;
  onBuild(report: Report, ms: number): void;
}

/** Builds, serves and rebuilds until the options' signal aborts. */
export async function serve(options: ServeOptions): Promise<void> {
  await using engine = await Engine.open(
    { ...options, takesDrafts: true },
    options.changed ? {} : { eval: "on_page_change" },
  );
  await engine.sandbox.current?.expect([]);
  const site = new LiveSite(engine);
  await using server = new HttpServer(site, options.port);
  using watcher = new FileWatcher();
  onAbort(options.signal, () => watcher[Symbol.dispose]());
  const publish = async (build: () => Promise<SiteUpdate>): Promise<void> => {
    const started = performance.now();
    const change = await build();
    if (options.signal?.aborted) return;
    if (change !== "none") server.reloadBrowsers();
    if (typeof change === "object") options.onBuild(change, performance.now() - started);
    await watcher.watch(site.watchList());
  };

  // Watching starts first, so that a page saved during the first build is not missed.
  await watcher.watch(site.watchList());
  await publish(() => site.start(() => options.onListen(server.url)));
  for (;;) {
    const paths = await watcher.next();
    if (!paths) return;
    await publish(() => site.update(paths));
  }
}
