// A container may have fewer cores' worth of time than it can see. Node 20 does not take that into account.

const ROOT = "/sys/fs/cgroup";

/** A control group and those above it. A container sees only the lower ones, with its own as the root. */
function lineage(group: string): string[] {
  const parts = group.split("/").filter(Boolean);
  return Array.from({ length: parts.length + 1 }, (_, depth) => ["", ...parts.slice(0, depth)].join("/"));
}

/** The cores that a process can keep busy under Linux's CPU quotas. `read` throws if there is no such file. */
export function usableCores(visible: number, read: (file: string) => string): number {
  const text = (file: string): string => {
    try {
      return read(file).trim();
    } catch {
      return "";
    }
  };
  const quotas = text("/proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      const [, controllers, group] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      // Version 2 names no controllers, and has the quota and its period in one file.
      if (controllers === "") return lineage(group).map((at) => text(`${ROOT}${at}/cpu.max`).split(" "));
      if (!controllers?.split(",").includes("cpu")) return [];
      return lineage(group).map((at) => ["quota", "period"].map((name) => text(`${ROOT}/cpu${at}/cpu.cfs_${name}_us`)));
    });
  const limits = quotas.map(([quota, period]) => Number(quota) / Number(period)).filter((limit) => limit > 0);
  return Math.max(1, Math.floor(Math.min(visible, ...limits)));
}
