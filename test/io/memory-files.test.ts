// The Unix library on the files of a browser.
import { newArray } from "../../runtime/fortran/allocation";
import { ref } from "../../runtime/fortran/array";
import { INTEGER4 } from "../../runtime/fortran/elements";
import { access, chdir, chmod, close, getcwd, open, rename, stat, system, unlink, write } from "../../runtime/io";
import { freshFiles } from "./support";

const [NO_SUCH_FILE, NOT_PERMITTED, NOT_A_DIRECTORY] = [2, 13, 20];

test("files are renamed, described and removed", () => {
  const files = freshFiles({ "a.txt": "12345", "b.txt": "" });
  const values = newArray(INTEGER4, 13);
  expect([rename("a.txt ", "./c.txt"), stat("c.txt", values), values.get(8)]).toEqual([0, 0, 5]);
  expect([access("c.txt", "x"), chmod("c.txt", "u+x"), access("c.txt", "rwx")]).toEqual([NOT_PERMITTED, 0, 0]);
  expect([unlink("b.txt"), unlink("b.txt"), rename("a.txt", "d")]).toEqual([0, NO_SUCH_FILE, NO_SUCH_FILE]);
  expect(Object.keys(files.contents())).toEqual(["c.txt"]);
});

test("CHDIR goes where a file's name leads, and GETCWD gives a name that works", () => {
  const files = freshFiles({ "case/in.txt": "" });
  const here = ref(" ".repeat(20));
  expect([chdir("other"), chdir("case/in.txt"), chdir("case"), getcwd(here)]).toEqual([
    NO_SUCH_FILE,
    NOT_A_DIRECTORY,
    0,
    0,
  ]);
  expect(access(`${here.value.trim()}/in.txt`, "r")).toBe(0);
  write(7, "()", () => {});
  open(8, { file: "../top.txt" });
  expect(Object.keys(files.contents())).toEqual(["case/in.txt", "case/fort.7", "top.txt"]);
});

test("CLOSE deletes no other file that has taken the name", () => {
  const files = freshFiles({ "new.txt": "kept" });
  open(7, { file: "state.txt" });
  rename("new.txt", "state.txt");
  close(7, { status: "delete" });
  expect(Object.keys(files.contents())).toEqual(["state.txt"]);
});

test("SYSTEM is a fault where there is no shell", () => {
  freshFiles();
  expect(() => system("ls")).toThrow(/SYSTEM needs Node/);
});
