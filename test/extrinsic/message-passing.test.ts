// MPI in local code: its misuse, and what it costs. What it computes is tested in test/programs/message-passing.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { compile } from "../../dist";
import { MPI_PROCEDURES } from "../../src/semantics/mpi/procedures";
import { build, node, ROOT } from "../support/command";

test("every procedure is called by a program whose output came from Open MPI", () => {
  const folder = path.join(ROOT, "test/programs/message-passing");
  const programs = fs
    .readdirSync(folder)
    .map((name) => fs.readFileSync(path.join(folder, name), "utf8"))
    .filter((text) => /^!.*Open MPI/m.test(text));
  const called = new Set(programs.flatMap((text) => text.toLowerCase().match(/mpi_\w+(?=\()/g)));
  expect(MPI_PROCEDURES.filter((name) => !called.has(name))).toEqual([]);
});

describe("at build time", () => {
  const errorsOf = async (statements, uses = "use mpi") => {
    const source = `extrinsic(hpf_local) program p\n${uses}\n${statements}\nend
      subroutine reads(k)\nprint *, k\nend\nsubroutine sets(k)\nk = 1\nend\n`;
    const { diagnostics } = await compile({ "p.f90": source }, { format: false, wasm: false });
    return diagnostics.filter(({ severity }) => severity === "error").map(({ line, message }) => `${line}: ${message}`);
  };

  test.each([
    ["call mpi_file_close(k, ierr)", /'mpi_file_close' is not among the MPI procedures/],
    ["call mpi_barier(mpi_comm_world, ierr)", /'mpi_barier' is not among .*'mpi_barrier'/],
    ["k = mpi_sizeof(x)", /'mpi_sizeof'/],
    ["call mpi_wtime(x)", /'mpi_wtime' is not a subroutine/],
    ["call mpi_bcast(x, 1, mpi_real16, 0, mpi_comm_world, ierr)", /'mpi_real16' is not among the MPI constants/],
    ["call reads(mpi_info_null)", /'mpi_info_null' is not among the MPI constants/],
    ["call mpi_barrier(mpi_comm_world)", /'ierror' of 'mpi_barrier' is missing/],
    ["call mpi_cart_sub(k, (/ 1, 0 /), new, ierr)", /'remain_dims' .* must be LOGICAL/],
    ["call mpi_send_init(x + 1, 1, mpi_real, 0, 0, k, new, ierr)", /'buf' .* must be a variable/],
    ["external sets; call mpi_op_create(sets, .true., k, ierr)", /must be a subroutine with 4 arguments/],
  ])("%s is refused", async (statement, message) => {
    const errors = await errorsOf(statement);
    expect(errors).toEqual([expect.stringMatching(message)]);
    expect(errors[0]).toMatch(/^3: /);
  });

  test("a constant needs its header", async () => {
    expect(await errorsOf("call mpi_barrier(mpi_comm_world, ierr)", "")).toEqual([
      "3: 'mpi_comm_world' is not declared here; add USE MPI or INCLUDE 'mpif.h'",
    ]);
  });

  test("the program's own names may begin with MPI_", async () => {
    const own = "mpi_a = 1; call sets(mpi_b); call mpi_init(mpi_c); print *, mpi_a, mpi_b, mpi_c, mpi_d";
    expect(await errorsOf(own, "data mpi_d /4/")).toEqual([]);
  });
});

/** Each is one line, which both processors run. */
const MISUSES = [
  ["call mpi_send(a, 1, mpi_real, 2, 0, w, e)", "names rank 2, but the ranks are 0 to 1"],
  [
    "call mpi_comm_dup(w, k, e); j = k; call mpi_comm_free(k, e); call mpi_barrier(j, e)",
    "communicator has been freed",
  ],
  ["call mpi_barrier(mpi_comm_null, e)", "0 is not an MPI communicator: it is null"],
  [
    "call mpi_type_contiguous(2, mpi_real, k, e); call mpi_bcast(a, 1, k, 0, w, e)",
    "not been given to MPI_TYPE_COMMIT",
  ],
  [
    "call mpi_type_vector(3, 1, 2, mpi_real, k, e); call mpi_type_commit(k, e); call mpi_send(a, 1, k, 0, 0, w, e)",
    "means 20 bytes, but its buffer has 16",
  ],
  [
    "call mpi_irecv(a, 1, mpi_real, me, 0, w, k, e); call mpi_send(a, 2, mpi_real, me, 0, w, e); call mpi_wait(k, s, e)",
    "a message of 8 bytes from rank 0 would be truncated",
  ],
  [
    "if (me == 0) call mpi_barrier(w, e); call mpi_bcast(a, 1, mpi_real, 1, w, e)",
    "MPI_BARRIER, but rank 1 is in MPI_BCAST",
  ],
  [
    "call mpi_cart_create(w, 1, (/ 3 /), (/ .true. /), .true., k, e)",
    "3 processors is asked of a communicator that has 2",
  ],
  ["call mpi_ssend(a, 1, mpi_real, 1 - me, 0, w, e)", "processor 0 waits in a synchronous send for processor 1"],
];

const SOURCE = `program cases
  interface
    extrinsic(hpf_local) subroutine act(chosen)
      integer, intent(in) :: chosen
    end subroutine
  end interface
  integer :: chosen, calls
  read *, chosen, calls
  do k = 1, calls
    call act(chosen)
  end do
end program
extrinsic(hpf_local) subroutine act(chosen)
  use mpi
  integer, intent(in) :: chosen
  integer :: w, e, s(mpi_status_size)
  real :: a(4), b(4)
  w = mpi_comm_world
  call mpi_comm_rank(w, me, e)
  select case (chosen)
  case (-1); call mpi_sendrecv(a, 4, mpi_real, 1 - me, 0, b, 4, mpi_real, 1 - me, 0, w, s, e)
${MISUSES.map(([line], k) => `  case (${k})\n${line}`).join("\n")}
  end select
end subroutine
`;

describe("at run time", () => {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hpf2ts-test-"));
  const run = (input, ...flags) => node(["out/main.js", "--np", "2", ...flags], scratch, input);
  beforeAll(() => {
    fs.writeFileSync(path.join(scratch, "cases.f90"), SOURCE);
    return build(["cases.f90", "--no-wasm"], scratch, path.join(scratch, "out"));
  });
  afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

  test.each(MISUSES.map((row, k) => [...row, k]))("%s is a fault", async (line, message, chosen) => {
    const { status, stderr } = await run(`${chosen} 1`);
    expect(status).toBe(2);
    expect(stderr).toContain(`cases.f90:${SOURCE.split("\n").indexOf(line) + 1}: `);
    expect(stderr).toContain(message);
  });

  test("a SENDRECV is one message, and so is a LOCAL return on two processors", async () => {
    const messages = async (calls) => {
      await run(`-1 ${calls}`, "--stats", "stats.json");
      return JSON.parse(fs.readFileSync(path.join(scratch, "stats.json"), "utf8")).processors[1].messages;
    };
    expect((await messages(10)) - (await messages(0))).toBe(20);
  });
});
