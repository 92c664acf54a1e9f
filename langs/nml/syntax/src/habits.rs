//! Hints for those who bring habits from OCaml or Standard ML.

use crate::lexer::{Kind, Token};

/// How many tokens back the cause of an error is looked for.
const REACH: usize = 60;

/// A likely reason why the parser stopped between `before` and `rest`.
pub(crate) fn hint(before: &[Token], rest: &[Token]) -> Option<&'static str> {
    let recent = || before.iter().rev().take(REACH).map(|token| token.text);
    let has = |word: &str| recent().any(|text| text == word);
    let last = recent().next().unwrap_or_default();
    let (found, next) = (rest[0].text, rest.get(1).map_or("", |token| token.text));
    let leader = recent().find(|text| matches!(*text, "val" | "fun" | "fn" | "case" | "handle"));
    let is_name = matches!(rest[0].kind, Kind::Lower);
    Some(match (last, found) {
        ("let", "rec") => "nML has no `let rec`: write `let fun f x = ... in ... end`",
        (_, "let") if next == "rec" => {
            "nML has no `let rec`: declare a function as `fun f x = ...`"
        }
        ("let", "type" | "exception" | "open" | "structure" | "local") => {
            "only `val` and `fun` may stand in a `let`: move this declaration outside"
        }
        ("let", _) => "write `let val x = ... in ... end`, or `let fun f x = ... in ... end`",
        (_, "let") => "declare a value as `val x = ...`, and a function as `fun f x = ...`",
        ("+" | "-" | "*" | "/", ".") => "nML has no `+.` or `*.`: `+ - * /` work on reals too",
        (".", "(") => "an element of an array is written `a.[i]`",
        _ if has("with") && has("match") => "nML has no `match`: write `case e of p => e | p => e`",
        _ if has("with") && has("try") => "nML has no `try`: write `e handle p => e`",
        (_, "->" | "|") if has("function") => "nML has no `function`: write `fn p => e | p => e`",
        (_, "->") if leader == Some("fun") && !has("=") => "a function is written `fn x => e`",
        (_, "fun") if matches!(last, "(" | "=" | "," | "=>") => "a function is written `fn x => e`",
        (_, "->") => "a rule is written with `=>`, as in `fn x => e` and `case e of p => e`",
        ("of" | "fn" | "handle" | "=", "|") => "leave out the `|` before the first alternative",
        (_, "module") => "write `structure M = struct ... end`, or `signature S = sig ... end`",
        (_, "datatype") => "a data type is declared with `type`",
        (_, "do") if has("to") || has("downto") => "write `for i = 0; i < n; i + 1 do ... end`",
        _ if has("done") && has("do") => "a loop closes with `end`, not `done`",
        (_, "end") if has("begin") => "nML has no `begin`: group with parentheses",
        (_, "=>") if has("when") => "nML has no `when`: use `if` in the body of the rule",
        (_, ",") => "a tuple needs parentheses: `(a, b)`",
        (_, ";") if matches!(next, "end" | ")" | "]" | "else") => {
            "`;` stands between expressions, not after the last"
        }
        (_, ";" | "=") if has("{") && !has("}") => "the fields of a record are separated by `,`",
        (_, ";") if has("[") && !has("]") => "the elements of a list are separated by `,`",
        (_, "else") => "if the branch after `then` has a `;` or `handle`, put it in parentheses",
        (_, ":>") => "a signature is given with `:`, and always hides",
        (_, "fn" | "case" | "if" | "raise" | "not") => "as an argument, this needs parentheses",
        _ if is_name && before.len() > 1 && before[before.len() - 2].text == "val" => {
            "a function is declared with `fun`: `fun f x = ...`"
        }
        _ => return None,
    })
}
