import { fork } from "node:child_process";
import { userInfo } from "node:os";
import { installedPath } from "../installation";
import type { JobResult, JobRunner } from "./jobs";
import { runJob } from "./run-job";
import type { SupervisorAnswer, SupervisorRequest } from "./supervisor";

function startSupervisor(): JobRunner {
  const child = fork(installedPath("cli/supervisor.js"), {
    serialization: "advanced",
    detached: true,
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const jobs = new Map<number, { onOutput(bytes: Uint8Array): void; resolve(result: JobResult): void }>();
  let lastId = 0;

  function settle(id: number, result: JobResult): void {
    jobs.get(id)?.resolve(result);
    jobs.delete(id);
    if (jobs.size === 0) child.channel?.unref();
  }
  const lost = (id: number) =>
    settle(id, { missing: false, failed: true, errors: "The privileged process has ended." });
  const send = (request: SupervisorRequest) => child.send(request, (error) => error && lost(request.id));

  child.on("message", (answer: SupervisorAnswer) => {
    if ("output" in answer) jobs.get(answer.id)?.onOutput(answer.output);
    else settle(answer.id, answer.result);
  });
  child.on("disconnect", () => [...jobs.keys()].forEach(lost));
  child.unref();
  child.channel?.unref();

  return (job, onOutput) => {
    const id = ++lastId;
    const result = new Promise<JobResult>((resolve) => jobs.set(id, { onOutput, resolve }));
    child.channel?.ref();
    send({ id, job });
    return { result, stop: () => void send({ id }) };
  };
}

function becomeUser(uid: number, gid: number): void {
  const groups = process as { initgroups?(user: number, group: number): void };
  try {
    groups.initgroups?.(uid, gid);
  } catch {
    // The user has no entry in the password database.
    process.setgroups?.([gid]);
  }
  process.setgid?.(gid);
  process.setuid?.(uid);
  // The browser is started with this environment, and must find the user's profile, not root's.
  try {
    const { homedir, username } = userInfo();
    Object.assign(process.env, { HOME: homedir, USER: username, LOGNAME: username });
  } catch {
    delete process.env.HOME;
  }
  if (process.platform === "linux") process.env.XDG_RUNTIME_DIR = `/run/user/${uid}`;
}

/** Returns the way to run capture jobs. Under sudo, this process is the invoking user's from here on. */
export function separatePrivileges(): JobRunner {
  const uid = Number(process.env.SUDO_UID);
  if (process.getuid?.() !== 0 || !(uid > 0)) return runJob;
  const runner = startSupervisor();
  becomeUser(uid, Number(process.env.SUDO_GID ?? uid));
  return runner;
}
