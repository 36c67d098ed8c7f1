// A call-by-value interpreter, for: lamcheck check --cmd 'node evaluator.js'

/** @typedef {any[]} Tree Terms and values alike, such as ["lam", "x", ["var", "x"]]. */

class Stuck extends Error {}

/** Which parts of each construct are evaluated first, from left to right. @type {Record<string, number[]>} */
const STRICT = { app: [1, 2], let: [2], prim: [2, 3], if: [1], pair: [1, 2], proj: [2], inj: [2], case: [1] };

/** @type {(term: Tree, env: Record<string, Tree>) => Tree} */
function evaluate(term, env) {
  const parts = term.map((part, i) => (STRICT[term[0]]?.includes(i) ? evaluate(part, env) : part));
  const [tag, a, b, c, d, e] = parts;
  if (tag === "var" && a in env) return env[a];
  if (tag === "lam" || tag === "rec") return ["closure", term, env];
  if (["int", "bool", "unit", "pair", "inj"].includes(tag)) return parts;
  if (tag === "app" && a[0] === "closure") {
    const [, code, saved] = a;
    if (code[0] === "lam") return evaluate(code[2], { ...saved, [code[1]]: b });
    return evaluate(code[3], { ...saved, [code[1]]: a, [code[2]]: b });
  }
  if (tag === "let") return evaluate(c, { ...env, [a]: b });
  if (tag === "prim" && b[0] === "int" && c[0] === "int") {
    const [m, n] = [b[1], c[1]];
    if (a === "==" || a === "<") return ["bool", a === "==" ? m === n : m < n];
    return ["int", a === "+" ? m + n : a === "-" ? m - n : m * n];
  }
  if (tag === "if" && a[0] === "bool") return evaluate(a[1] ? b : c, env);
  if (tag === "proj" && b[0] === "pair") return b[1 + a];
  if (tag === "case" && a[0] === "inj") return evaluate(a[1] ? e : c, { ...env, [a[1] ? d : b]: a[2] });
  throw new Stuck(`no rule applies to this ${tag}`);
}

const features = ["int", "bool", "unit", "let", "pair", "sum", "rec"];
console.log(JSON.stringify({ protocol: 1, name: "my-javascript", strategy: "cbv", features }));
// import() works in both kinds of module.
import("node:readline").then(async ({ createInterface }) => {
  for await (const line of createInterface({ input: process.stdin })) {
    try {
      console.log(JSON.stringify({ value: evaluate(JSON.parse(line).term, {}) }));
    } catch (error) {
      if (!(error instanceof Stuck)) throw error;
      console.log(JSON.stringify({ stuck: error.message }));
    }
  }
});
