// Array statements, FORALL, WHERE, transformational intrinsics and loop nests of up to three axes, from ../exact.
import { subroutines } from "../exact/subroutines.mjs";

function called(scene, count) {
  const name = scene.fresh("exact");
  scene.units.push(...subroutines(scene.random, name, count));
  return [`call ${name}`];
}

export const oneStatement = (scene) => called(scene, 1);

export const severalStatements = (scene) => called(scene, scene.random.pick([2, 2, 2, 3, 5]));
