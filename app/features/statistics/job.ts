import { signal } from "@lit-labs/signals";
import { proxy, type Remote, releaseProxy } from "comlink";
import { html, nothing, type ReactiveController, type ReactiveControllerHost } from "lit";
import { messageOf } from "../../state/notices";
import { paced } from "../../state/paced";
import type { Session } from "../../state/session";
import { download } from "../../widgets/files";
import type { RunningStatistic, StatisticRequest, StatisticsService } from "./service";

export type Running = Remote<RunningStatistic>;

/** One request, from when it is made until another takes its place. */
class Attempt<Result> {
  readonly result = signal<Result | undefined>(undefined);
  readonly progress = signal(0);
  readonly error = signal("");
  readonly running: Promise<Running>;
  /** Counts the updates that have ended. */
  readonly version = signal(0);
  readonly update: () => void;
  isOver = false;

  constructor(
    session: Session,
    request: StatisticRequest,
    private readonly read: (running: Running) => Promise<Result>,
  ) {
    this.running = session.service<StatisticsService>("statistics").then((service) => service.start(request));
    const onProgress = proxy((fraction: number) => this.progress.set(fraction));
    this.update = paced(async () => {
      if (this.isOver) return;
      try {
        const running = await this.running;
        await running.update(onProgress);
        this.result.set(await this.read(running));
        this.version.set(this.version.get() + 1);
      } catch (error) {
        this.error.set(messageOf(error));
      }
    });
  }

  async end(): Promise<void> {
    this.isOver = true;
    const running = await this.running.catch(() => undefined);
    await running?.close();
    // Answers that are under way still need the port.
    setTimeout(() => running?.[releaseProxy](), 10_000);
  }
}

/** Keeps a statistic up to date for a view, while packets arrive and filters change. */
export class Job<Result> implements ReactiveController {
  #attempt?: Attempt<Result>;
  #key = "";
  #seen = "";

  constructor(
    host: ReactiveControllerHost,
    private readonly read: (running: Running) => Promise<Result>,
  ) {
    host.addController(this);
  }

  get running(): Promise<Running> | undefined {
    return this.#attempt?.running;
  }

  /** The view calls this as it renders. Gives what was read after the last update. */
  follow(session: Session, request: StatisticRequest): Result | undefined {
    // The end of loading starts it again, since later packets have added to earlier ones.
    const key = JSON.stringify([request, session.generation.get(), session.loading.get()]);
    if (key !== this.#key || !this.#attempt) {
      this.hostDisconnected();
      this.#attempt = new Attempt(session, request, this.read);
      this.#key = key;
    }
    const { frames, displayed, arrangement } = session.status.get();
    const seen = [frames, ...(request.isLimited ? [displayed, arrangement, session.query.get()] : [])].join();
    if (seen !== this.#seen) this.#attempt.update();
    this.#seen = seen;
    return this.#attempt.result.get();
  }

  /** True until there is a result or an error. */
  get isBusy(): boolean {
    return this.#attempt?.version.get() === 0 && !this.#attempt.error.get();
  }

  /** What to show in place of a result, if anything. */
  renderState() {
    const error = this.#attempt?.error.get();
    if (error) return html`<p class="state failed" role="alert">${error}</p>`;
    if (!this.isBusy) return nothing;
    return html`<p class="state"><progress aria-label="Counting" .value=${this.#attempt?.progress.get()}></progress></p>`;
  }

  hostDisconnected(): void {
    this.#attempt?.end();
    this.#attempt = undefined;
    this.#seen = "";
  }
}

/** Named after the capture and the statistic. */
export function saveResult(session: Session, what: string, extension: string, contents: Blob): void {
  const stem = session.name.replace(/\.(pcap\w*|cap)(\.\w+)?$/i, "");
  download(`${stem}-${what.replace(/\W+/g, "-")}.${extension}`, contents);
}
