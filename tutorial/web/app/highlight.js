// Colouring source text. The languages are alike enough for one scanner with a list of words each.

import { StreamLanguage } from "../vendor/codemirror.js";

const BOOK = `let letrec and in if then else iszero fun proc true false nil not head tail isnil print
  ref new int bool`;
const K = `let in end if then else while do for to proc procedure call read write skip true false
  unit not malloc int bool`;

/** @type {Record<string, string>} */
const KEYWORDS = {
  lambda: "let in",
  logic: "not and or true false",
  "k--": K,
  "k-": K,
  k: K,
  sm5: `push pop store load jtr malloc box unbox bind unbind get put call add sub mul div eq less not
    true false unit`,
  m: "let val rec in end fn if then else malloc read write true false and or",
  nml: `and andalso as case do else end exception false fn for fun functor handle if in include let
    local nil not of open orelse raise rec ref sig signature struct structure then true type val where
    while`,
  rabbit: `analysis ana end signature sig set lattice atomic val eqn query power constraint index var
    rhs flat order join meet widen narrow with syntree rec fun map ccr cim and pre post top bottom true
    false int bool not or let in fn mp case of as from if then else AX AF AG AU EX EF EG EU`,
};

/** @param {string} language */
export function highlighting(language) {
  const keywords = new Set((KEYWORDS[language] ?? BOOK).split(/\s+/));
  const hasLineComments = language === "nml" || language === "rabbit";
  return StreamLanguage.define({
    startState: () => ({ comments: 0 }),
    token(stream, state) {
      if (stream.match("(*")) state.comments++;
      else if (state.comments > 0 && stream.match("*)")) state.comments--;
      else if (state.comments > 0) stream.next();
      else if (hasLineComments && stream.match("//")) stream.skipToEnd();
      else if (stream.match(/^"(\\.|[^"\\])*"?|^'(\\\d+|\\.|[^'\\])'/)) return "string";
      else if (stream.match(/^\d[\w.]*/)) return "number";
      else if (stream.match(/^[\\λ]/)) return "keyword";
      else if (stream.match(/^[\p{L}_][\p{L}\d_']*/u)) return wordStyle(stream.current(), keywords);
      else {
        stream.next();
        return null;
      }
      return "comment";
    },
  });
}

/**
 * @param {string} word
 * @param {Set<string>} keywords
 */
function wordStyle(word, keywords) {
  if (keywords.has(word)) return "keyword";
  return /^[A-Z]/.test(word) ? "typeName" : null;
}
