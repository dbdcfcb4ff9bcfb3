/** Loads the library, and needs no permission of its own. */
import { Forest } from "@copse/boost/forest";

try {
  console.log(Forest.fromTextDump("booster[0]:\n0:leaf=7\n", { features: ["x"] }).margin([0]));
} catch (error) {
  console.log(error.message);
}
