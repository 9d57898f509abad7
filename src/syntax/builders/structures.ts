// DEC's STRUCTURE and RECORD, which become a SEQUENCE type and declarations of it.
import { messages } from "../../base/catalogue";
import type { Entity, Name, Node, Statement } from "../ast";
import type { Cursor } from "../cursor";
import { requireEnd } from "./constructs";
import { statement, vendorForm } from "./statements";

/** A structure has a name space of its own, so its name keeps its slashes. */
const slashed = (name: Name): Name => ({ ...name, name: `/${name.name}/` });

function declaration(typeName: Name, entities: Entity[], { location }: Node): Statement {
  return { kind: "declaration", type: { base: "type", typeName, location }, attributes: [], entities, location };
}

export function records(at: Cursor, groups: [Name, Entity[]][]): Statement[] {
  vendorForm(at, "RECORD");
  return groups.map(([name, entities]) => declaration(slashed(name), entities, at));
}

const FILL = "%fill";

/** The structures and constants that are defined among the fields belong to the unit, and go to `hoisted`. */
function fieldsOf(body: Statement[], hoisted: Statement[], nextFill: () => string): Statement[] {
  return body.flatMap((s): Statement[] => {
    if (s.kind === "typeDefinition" || s.kind === "parameter") return (hoisted.push(s), []);
    if (s.kind === "union") return [{ ...s, maps: s.maps.map((map) => fieldsOf(map, hoisted, nextFill)) }];
    if (s.kind !== "declaration") return [s];
    const named = (entity: Entity): Entity => {
      const name = nextFill();
      return { ...entity, name, spelling: name };
    };
    return [{ ...s, entities: s.entities.map((entity) => (entity.name === FILL ? named(entity) : entity)) }];
  });
}

interface Structure {
  name: Name | null;
  /** What it declares, if it stands within another. */
  entities: Entity[] | null;
  body: Statement[];
  end: object | null;
}

export const structure = (parts: Structure): Structure => parts;

function defined(at: Cursor, name: Name, { body, end }: Structure): Statement[] {
  requireEnd(at, end, "END STRUCTURE");
  const hoisted: Statement[] = [];
  let fills = 0;
  const fields = fieldsOf(body, hoisted, () => `fill$${++fills}`);
  return [...hoisted, statement(at, { kind: "typeDefinition", name, sequence: true, body: fields })];
}

export function outerStructure(at: Cursor, parts: Structure): Statement[] {
  vendorForm(at, "STRUCTURE");
  if (!parts.name) at.diagnostics.error(at.location, messages.unnamedStructure());
  else if (parts.entities) at.diagnostics.error(at.location, messages.fieldsOfOuterStructure());
  return parts.name ? defined(at, slashed(parts.name), parts) : [statement(at, { kind: "continue" })];
}

export function innerStructure(at: Cursor, parts: Structure): Statement[] {
  const { name, entities } = parts;
  const [first] = entities ?? [];
  if (!name && !first) return outerStructure(at, parts);
  // Units that repeat a structure must agree on its name, which is therefore made from its text.
  const own = name
    ? slashed(name)
    : { ...first, name: `/${at.text}/`, spelling: `${first.spelling.replace("%", "")}Fields` };
  return [...defined(at, own, parts), ...(entities ? [declaration(own, entities, at)] : [])];
}

export function union(at: Cursor, maps: Statement[][], end: object | null): Statement[] {
  requireEnd(at, end, "END UNION");
  return [statement(at, { kind: "union", maps })];
}
