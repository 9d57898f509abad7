// Checks that each bound, length and mapping can be worked out when it is needed (Fortran 95 section 7.1.6.2, HPF 2.0 section 3.1).
import { type Message, messages } from "../../base/catalogue";
import type { Diagnostics, Location } from "../../base/diagnostics";
import type { Module, Procedure, Variable } from "../../ir/program";
import { type Need, needsOf } from "./needs";

const isDeferred = ({ allocatable, pointer }: Variable): boolean => allocatable === true || pointer === true;

const hasInitialValue = ({ initial, data, storage, pointer }: Variable): boolean =>
  !pointer && (initial !== undefined || data !== undefined || storage.class === "block");

/** Whether it, or its type, exists before any procedure is entered. */
const isLasting = ({ storage, owner }: Variable): boolean =>
  ["static", "block", "component"].includes(storage.class) || owner?.kind === "module";

function placeOf(variable: Variable, { part }: Need): Location {
  return (part === "mapping" && (variable.mapping ?? variable.passing?.mapping)?.location) || variable.location;
}

class SpecificationChecker {
  private readonly finished = new Set<Variable>();
  private readonly unfinished = new Set<Variable>();
  private readonly madeAtStart = new Set<Variable>();

  constructor(private readonly diagnostics: Diagnostics) {}

  check(variable: Variable): void {
    this.checkCycles(variable);
    // Outside a procedure, the bounds of a Cray pointee are worked out where it is used.
    if (variable.crayPointer && (variable.owner?.kind === "module" || variable.owner?.kind === "program")) return;
    if (isLasting(variable)) this.checkAtStart(variable, variable);
    else for (const need of needsOf(variable)) this.checkOnEntry(variable, need);
  }

  private subject(variable: Variable, need: Need): string {
    return `the ${need.part} of '${variable.spelling}' depends on '${need.variable.spelling}'`;
  }

  private refuse(variable: Variable, need: Need, message: Message): void {
    this.diagnostics.error(placeOf(variable, need), message);
  }

  private checkCycles(variable: Variable): void {
    if (this.finished.has(variable)) return;
    this.unfinished.add(variable);
    for (const need of needsOf(variable).filter(({ isOfActual }) => !isOfActual)) {
      if (!this.unfinished.has(need.variable)) this.checkCycles(need.variable);
      else
        this.refuse(
          variable,
          need,
          need.variable === variable
            ? messages.specificationDependsOnItself(this.subject(variable, need))
            : messages.circularSpecification(this.subject(variable, need), variable.spelling),
        );
    }
    this.unfinished.delete(variable);
    this.finished.add(variable);
  }

  private checkOnEntry(variable: Variable, need: Need): void {
    const { variable: needed, use, part } = need;
    const { storage, owner } = needed;
    // ALLOCATE works out the mapping of what it allocates.
    if (part === "mapping" && isDeferred(variable)) return;
    const isFirstUse = variable.owner?.kind === "program" || ["local", "result"].includes(storage.class);
    if (storage.class === "parameter" || (owner !== variable.owner && variable.owner?.kind !== "program")) return;
    if (isFirstUse && isDeferred(needed))
      return this.refuse(variable, need, messages.specificationUnallocatedOnEntry(this.subject(variable, need)));
    if (use !== "value") return;
    if (isFirstUse && !hasInitialValue(needed))
      return this.refuse(variable, need, messages.specificationUndefinedOnEntry(this.subject(variable, need)));
    if (needed.optional || needed.intent === "out") {
      const message = messages.specificationUsesUnsetDummy(this.subject(variable, need), Boolean(needed.optional));
      this.diagnostics.extension(placeOf(variable, need), message, "specification expression");
    } else if (owner === variable.owner && ["local", "static"].includes(storage.class)) {
      this.diagnostics.nonstandard(
        placeOf(variable, need),
        messages.specificationUsesVariable(this.subject(variable, need)),
      );
    }
  }

  /** What `lasting` is mapped onto is made with it, when the program starts. */
  private checkAtStart(variable: Variable, lasting: Variable): void {
    if (this.madeAtStart.has(variable)) return;
    this.madeAtStart.add(variable);
    for (const need of needsOf(variable)) {
      const { variable: needed, use, part } = need;
      const { storage, owner } = needed;
      const waits = part === "mapping" && isDeferred(variable);
      if (storage.class === "parameter" || storage.class === "component") continue;
      if (use === "target") {
        if (storage.class === "dummy" || storage.class === "result" || (isDeferred(needed) && !waits))
          this.refuse(
            variable,
            need,
            messages.specificationUndefinedAtStart(this.subject(variable, need), lasting.spelling),
          );
        else this.checkAtStart(needed, lasting);
        continue;
      }
      if (waits && (variable.storage.class !== "component" || isLasting(needed))) continue;
      // Such a scalar had been left to the main program's own storage.
      if (owner?.kind === "program" && storage.class === "local" && hasInitialValue(needed))
        needed.storage = { class: "static" };
      const isReady =
        needed.storage.class === "static" && !isDeferred(needed) && (use === "shape" || hasInitialValue(needed));
      if (lasting.storage.class === "block")
        this.refuse(
          variable,
          need,
          messages.nonconstantSpecificationOfCommon(this.subject(variable, need), lasting.spelling),
        );
      else if (storage.class === "block")
        this.refuse(
          variable,
          need,
          messages.specificationUsesCommonAtStart(this.subject(variable, need), lasting.spelling),
        );
      else if (!isReady)
        this.refuse(
          variable,
          need,
          messages.specificationUndefinedAtStart(this.subject(variable, need), lasting.spelling),
        );
      else if (use === "value")
        this.diagnostics.nonstandard(
          placeOf(variable, need),
          messages.specificationUsesVariable(this.subject(variable, need)),
        );
    }
  }
}

export function checkSpecificationExpressions(units: (Module | Procedure)[], diagnostics: Diagnostics): void {
  const checker = new SpecificationChecker(diagnostics);
  for (const { variables, types } of units) {
    for (const variable of [...variables, ...types.flatMap(({ components }) => components)]) checker.check(variable);
  }
}
