import { CallGraph } from "../../src/ir/call-graph";
import { keepsValueBetweenCalls } from "../../src/ir/lifetimes";
import { analysed, names } from "../support/analysed";

const { program, effects, procedure, variable } = analysed(`
module state
  integer :: count, limit, length
contains
  pure integer function extent()
    extent = length
  end function
  subroutine sized
    real :: work(extent())
  end subroutine
  recursive subroutine ping(a, b)
    real :: table(9)
    if (b > limit) call pong(a, b)
  end subroutine
  recursive subroutine pong(a, b)
    call ping(a, b)
    a = 1
    count = count + 1
  end subroutine
  subroutine apply(action, n)
    type started
      integer :: k = 0
    end type
    real :: table(9), automatic(n), scalar, initial = 0
    type(started) :: records(9)
    call action
  end subroutine
  subroutine report
    print *, count
  end subroutine
end module
program main
  use state
  do i = 1, 2
    call ping(x, y)
  end do
  call apply(report, 1)
end`);
const summary = (name: string) => effects.summary({ procedure: procedure(name) })!;

test("a summary holds what callees do, through recursion", () => {
  expect(names(summary("ping").defines)).toEqual(["a", "count"]);
  expect(names(summary("pong").uses)).toEqual(["a", "b", "count", "limit"]);
});

test("a function in a declared bound counts as called", () => {
  expect(names(summary("sized").uses)).toEqual(["length"]);
});

test("output and unknown callees need all processors", () => {
  expect(["ping", "report", "apply"].map((name) => summary(name).collective)).toEqual([false, true, true]);
  expect(["report", "apply", "main"].map((name) => summary(name).callsUnknown)).toEqual([false, true, true]);
});

test("the call graph follows calls and procedures that are passed", () => {
  const graph = new CallGraph(program);
  expect(names(graph.reach([{ procedure: procedure("main") }]))).toEqual(["apply", "main", "ping", "pong", "report"]);
  expect(names(graph.calledFromLoops())).toEqual(["ping", "pong"]);
  expect(names(graph.callsTo(procedure("ping")).map(({ caller }) => caller))).toEqual(["main", "pong"]);
  expect(graph.calleesFirst().at(-1)).toBe(procedure("main"));
});

test.each([
  ["state.count", true],
  ["apply.initial", true],
  ["apply.table", true],
  ["apply.automatic", false],
  ["apply.scalar", false],
  ["apply.records", false],
  ["ping.table", false],
])("does %s keep its value between calls: %s", (name, answer) => {
  expect(keepsValueBetweenCalls(variable(name))).toBe(answer);
});
