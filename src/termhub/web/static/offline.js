// Search on a static copy of the site, from the index that `termhub site` wrote.
const PLAIN = { ø: "o", ł: "l", đ: "d", ð: "d", ı: "i", æ: "ae", œ: "oe", ß: "ss", ς: "σ", ـ: "" };
const UNSPACED = /[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff]/gu;
const shards = new Map();

function words(text) {
  const bare = text.normalize("NFKD").toLowerCase().replace(/[\p{Mn}\p{Cf}]/gu, "");
  const plain = [...bare].map((letter) => PLAIN[letter] ?? letter).join("");
  return plain.replace(UNSPACED, " $& ").match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
}

function shard(word) {
  const name = word.codePointAt(0).toString(16);
  if (!shards.has(name)) {
    const address = new URL(`../search/${name}.json`, import.meta.url);
    shards.set(name, fetch(address).then((response) => (response.ok ? response.json() : [])));
  }
  return shards.get(name);
}

/** 0 for the whole label, 1 for its start, 2 for words in any order. */
function closeness(label, typed) {
  if (label.includes("://") && !typed.includes("http") && !typed.includes("https")) return Infinity;
  const own = words(label);
  if (!typed.every((start) => own.some((word) => word.startsWith(start)))) return Infinity;
  return own.join() === typed.join() ? 0 : own.join().startsWith(typed.join()) ? 1 : 2;
}

export async function search({ query, vocab, maxhits }) {
  const typed = words(query);
  const entries = typed.length ? await shard(typed.at(-1)) : [];
  const results = entries
    .filter((entry) => !vocab || entry.vocab === vocab)
    .map((entry) => ({ ...entry, closeness: Math.min(...entry.labels.map((l) => closeness(l, typed))) }))
    .filter((entry) => entry.closeness < Infinity)
    .sort((a, b) => a.closeness - b.closeness || a.prefLabel.length - b.prefLabel.length || a.rank - b.rank);
  return { results: results.slice(0, maxhits) };
}
