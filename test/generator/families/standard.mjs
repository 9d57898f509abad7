// Corners of Fortran 95: scopes, storage association, entries and generic names.
import { printing } from "../types.mjs";
import { Variable } from "../variables.mjs";

export function localTypesOfOneName(scene) {
  const { random } = scene;
  const shared = scene.type();
  return random.list(2, () => {
    const cell = new Variable("t%cell", random.chance(70) ? shared : scene.type(), [3], [random.int(-1, 1)]);
    const definition = [
      "type table",
      `${cell.type.name} :: cell(${cell.declaredShape})`,
      "end type",
      "type(table) :: t",
    ];
    const body = [
      cell.store([":"], "(/ 10, 21, 32 /)"),
      printing("t%cell(1)", cell.type),
      "print '(i4)', lbound(t%cell)",
    ];
    return `call ${scene.subroutine("", [...definition, ...body])}`;
  });
}

export function entry(scene) {
  const [second, generic] = [scene.fresh("entry"), scene.fresh("generic")];
  const vector = scene.vector();
  const x = new Variable("x", vector.type);
  const body = [
    `${x.type.name} :: x`,
    "integer :: p",
    x.store([], `${x.read()} + 1`),
    ...(scene.random.chance() ? ["return"] : []),
  ];
  const isGeneric = scene.random.chance();
  const first = scene.subroutine("x", [...body, `entry ${second}(x, p)`, x.store([], `${x.read()} + 2`)], "module");
  scene.define(
    generic,
    [`interface ${generic}`, `module procedure ${first}, ${second}`, "end interface"],
    "specification",
  );
  return [
    `call ${isGeneric ? generic : first}(${vector.at(2)})`,
    ...scene.sweep([`call ${isGeneric ? generic : second}(${vector.at("i")}, 3)`]),
  ];
}

export function equivalenceOfSequenceType(scene) {
  const type = scene.type(({ name }) => /^(integer|real|double precision|complex|logical|character\(2\))$/.test(name));
  const words = scene.newArray([3], { type, storage: "local", isMapped: false });
  const [name, record] = [scene.fresh("parts"), scene.recordType(["sequence", `${type.name} :: head, tail(2)`])];
  scene.declare(name, [`${record} :: ${name}`, `equivalence (${name}, ${words.name})`]);
  const [head, tail] = [new Variable(`${name}%head`, type), new Variable(`${name}%tail`, type, [2])];
  return [tail.store([scene.random.int(1, 2)], `${head.read()} + ${words.read(3)}`)];
}

/** A statement that only names a variable makes it local, so that it hides the host's. */
export function hiddenHostName(scene) {
  const { name } = scene.scalar();
  const hiding = scene.random.pick([
    [`equivalence (mine, ${name})`, "mine = 77"],
    [`common /hiding#${name}/ ${name}`, `${name} = 77`],
    [`data ${name} /77/`],
    [`save ${name}`, `${name} = 77`],
  ]);
  const lines = ["implicit integer (a-z)", ...hiding, `print '(i4)', ${name}`];
  // gfortran takes some of these for the host's variable, unless the type is declared.
  return [`call ${scene.subroutine("", lines.toSpliced(1, 0, `@plain integer :: ${name}`), "internal")}`];
}

export function genericDummyProcedure(scene) {
  const lines = ["integer, intent(in) :: p"];
  const actual = scene.function("pure integer", "p", [...lines, `answer = ${scene.random.int(1, 3)}*p`], "module");
  const generic = ["interface rule", "pure integer function f(p)", ...lines, "end function", "end interface"];
  const size = `${scene.random.pick(["rule", "f"])}(2)`;
  const body = [...generic, `${scene.type().name} :: work(${size})`, "print '(2i4)', size(work), rule(5)"];
  return [`call ${scene.subroutine("f", body)}(${actual})`];
}

export function resultAsksItsLength(scene) {
  const { random } = scene;
  const bound = random.pick(["len(answer) / 2", "len(answer)", "p"]);
  const lines = [
    "integer, intent(in) :: p",
    `character(p + ${random.int(0, 2)}) :: answer`,
    `dimension answer(${bound})`,
  ];
  const name = scene.function("", "p", [...lines, "answer = 'abcdefgh'"]);
  return [`print '(9a)', ${name}(${scene.blurred(random.int(2, 4))})`];
}

/** Section 13.14.13: a pointer is not associated with a target of size zero. */
export function associationWithNothing(scene) {
  const { random } = scene;
  const [width, count] = [random.int(0, 2), random.int(0, 2)];
  const body = [
    "integer, intent(in) :: p, q",
    "character(p), target :: names(q)",
    "character(p), pointer :: view(:)",
    "view => names",
    "@hpf print '(2l2)', associated(view), associated(view, names)",
    "@plain print '(2l2)', .true., p*q > 0",
  ];
  return [`call ${scene.subroutine("p, q", body)}(${scene.blurred(width)}, ${scene.blurred(count)})`];
}
