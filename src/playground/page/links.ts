// A link holds a project in its fragment, which no server gets to see: JSON, deflated, in base64url.
import { bytesOfText, textOf } from "../../../runtime/io/text";
import { type Project, projectFrom } from "../project";

const PREFIX = "#program=";
/** A short link could otherwise inflate to fill the memory. */
const MOST_BYTES = 4_000_000;

export const holdsProject = (fragment: string): boolean => fragment.startsWith(PREFIX);

export async function fragmentFor(project: Project): Promise<string> {
  const stream = new Blob([JSON.stringify(project)]).stream().pipeThrough(new CompressionStream("deflate"));
  const base64 = btoa(textOf(new Uint8Array(await new Response(stream).arrayBuffer())));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Undefined if the link is damaged, or too large. */
export async function projectIn(fragment: string): Promise<Project | undefined> {
  let bytes = 0;
  const limited = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, stream) => ((bytes += chunk.length) > MOST_BYTES ? stream.error() : stream.enqueue(chunk)),
  });
  try {
    const deflated = bytesOfText(atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/")));
    const stream = new Blob([deflated as BlobPart]).stream().pipeThrough(new DecompressionStream("deflate"));
    return projectFrom(await new Response(stream.pipeThrough(limited)).json());
  } catch {
    return undefined;
  }
}
