//! Hints for those who bring habits from nML, OCaml or mathematics.

use crate::lexer::{Kind, Token, is_atom, is_reserved_symbol};

/// How many tokens back the cause of an error is looked for.
const REACH: usize = 60;

/// A likely reason why the parser stopped between `before` and `rest`.
pub(crate) fn hint(before: &[Token], rest: &[Token]) -> Option<String> {
    let near = rest[..1].iter().chain(before.iter().rev().take(3));
    near.filter_map(run_together).next().or_else(|| habit(before, rest).map(Into::into))
}

/// For a name such as `=-` or `:^`, which may have been meant as two symbols.
fn run_together(token: &Token) -> Option<String> {
    let text = token.text;
    if token.kind != Kind::Name || matches!(text, "++" | "--" | "<<" | ">>" | "==" | "||" | "::") {
        return None;
    }
    let (first, second) = (1..=3)
        .filter_map(|at| text.split_at_checked(at))
        .find(|(first, second)| is_reserved_symbol(first) && is_reserved_symbol(second))?;
    Some(format!("symbols in a row make one name: for two, write `{first} {second}`"))
}

fn habit(before: &[Token], rest: &[Token]) -> Option<&'static str> {
    let recent = || before.iter().rev().take(REACH).map(|token| token.text);
    let has = |word: &str| recent().any(|text| text == word);
    let last = recent().next().unwrap_or_default();
    let (found, next) = (rest[0].text, rest.get(1).map_or("", |token| token.text));
    // The keyword of the binding whose `=` is still to come, if any.
    let leader = recent().find(|text| matches!(*text, "val" | "fun" | "eqn" | "fn" | "=" | "=>"));
    let is_operand = is_atom(&rest[0]) || matches!(found, "(" | "_");
    let follows_operand = before.last().is_some_and(is_atom) || matches!(last, ")" | "_");
    Some(match (last, found) {
        ("let", "rec") => "Rabbit has no `let rec`: write `let fun f x = ... in ... end`",
        ("let", _) => "write `let val x = ... in ... end`, or `let fun f x = ... in ... end`",
        ("of" | "fn" | "mp" | "with" | "=" | "ccr", "|") => {
            "leave out the `|` before the first alternative"
        }
        (_, "==") => "equality is written `=`",
        (_, "-") => "there is no prefix `-`: write `0 - x`, and a negative number as `-3`",
        (_, "int" | "bool")
            if matches!(last, "=" | "flat" | "power" | "*" | "+" | "->" | "index") =>
        {
            "as a set, this is written as a type of nML: `/int/` or `/bool/`"
        }
        (_, "[" | "]") if !follows_operand || has("[") && !has("=>") => {
            "a set is written `{a, b}`, a list of nML `/[a, b]/`, and a changed map `m[k => v]`"
        }
        (_, "with") if has("match") => "Rabbit has no `match`: write `case e of p => e | p => e`",
        (_, "->") if leader == Some("fun") => "a function is written `fn x => e`",
        ("(" | "=" | "," | "=>", "fun") if rest.get(2).is_some_and(|token| token.text == "->") => {
            "a function is written `fn x => e`"
        }
        (_, "->") => "rules and the entries of maps are written with `=>`",
        (_, ".") => "no space may follow the dot of `A.x` or `p.1`; with one, it ends a binder",
        (_, "@") => "only the name of an equation or a constraint variable stands before `@`",
        ("@", _) => "an atom follows `@`: write `X@e`, `X@/e/` or `X@(f e)`",
        (",", "...") => "leave out the comma before `...`",
        (_, "...") => "an interval is written `{1 ... 9}`",
        (_, "_") if !follows_operand => "`_` is a pattern; the least element is `__` or `bottom`",
        (_, "from") => {
            "a generator stands after the bar of `{ e | p from s }`, or after `!` or `?`"
        }
        (_, "as") => "only a variable may stand before `as`",
        (_, "fn" | "case" | "if" | "not" | "mp") if follows_operand => {
            "as an argument, this needs parentheses"
        }
        (_, "type" | "datatype" | "structure" | "open") if !matches!(next, "=" | "") => {
            "declarations of nML go in a file of their own, given by `--with`"
        }
        _ if is_operand && follows_operand => match leader? {
            "val" => "a function is declared with `fun`: `fun f x = ...`",
            "fun" | "eqn" | "fn" => {
                "there is one pattern here: write a tuple `(x, y)`, or one of nML `/Some x/`"
            }
            _ => return None,
        },
        _ => return None,
    })
}
