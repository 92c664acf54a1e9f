//! Random well-typed programs print the same in nML as in OCaml.
//!
//! A form is a pair of texts with holes. `$i`, `$b`, `$l`, `$t` and `$f` stand for an integer, a
//! boolean, a list, a tree and a function, and the two texts have theirs in the same order. Every
//! variable that a form reads is declared in the prelude, so any nesting is well typed. OCaml's
//! text uses `let` to go from left to right as nML does.

use std::process::Command;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::Desk;

const PRELUDE: [&str; 2] = [
    "type tree = Leaf | Bud | One of int | Node of tree * int * tree\n\
     exception E of int\n\
     val x = 3 val y = -7 val l = [1, 2] val t = Node (Bud, 4, One 5) val cell = ref 0\n\
     fun f n = n + 1\n",
    "type tree = Leaf | Bud | One of int | Node of tree * int * tree\n\
     exception E of int\n\
     let x = 3 let y = -7 let l = [1; 2] let t = Node (Bud, 4, One 5) let cell = ref 0\n\
     let f n = n + 1\n",
];

const SHOW: [&str; 2] = [
    r#"val _ = print_endline (string_of_int $i handle E _ => "E" | Zero => "Zero")"#,
    r#"let _ = print_endline (try string_of_int $i with E _ -> "E" | Division_by_zero -> "Zero")"#,
];

#[rustfmt::skip]
const INTEGERS: &[[&str; 2]] = &[
    ["$i + $i", "let a = $i in a + $i"],
    ["$i - $i", "let a = $i in a - $i"],
    ["$i * $i % 1009", "let a = $i in a * $i mod 1009"],
    ["$i / $i", "let a = $i in a / $i"],
    ["truncate (float $i * 1.5 - float $i)", "let a = float $i in truncate (a *. 1.5 -. float $i)"],
    ["if $b then $i else $i", "if $b then $i else $i"],
    ["let val x = $i and y = $i in $i end", "let a = $i in let y = $i in let x = a in $i"],
    ["let val l = $l val f = $f in $i end", "let l = $l in let f = $f in $i"],
    ["$f $i", "let a = $f in a $i"],
    ["let fun g x y = $i in g $i $i end", "let g x y = $i in let a = $i in g a $i"],
    ["let fun go 0 y = y | go n y = go (n - 1) ($i % 1009) in go 3 $i end",
     "let rec go n y = if n = 0 then y else go (n - 1) ($i mod 1009) in go 3 $i"],
    ["case $l of [] => $i | [x] | [_, 0, x] => $i | x :: l => $i",
     "match $l with [] -> $i | [x] | [_; 0; x] -> $i | x :: l -> $i"],
    ["case ($t, $i) of (Node (One x, _, t), _) => $i | (_, 0) | (Bud, _) => $i | (One y, x) => $i | (t, y) => $i",
     "match (let a = $t in (a, $i)) with (Node (One x, _, t), _) -> $i | (_, 0) | (Bud, _) -> $i | (One y, x) -> $i | (t, y) -> $i"],
    ["List.fold_left (fn x y => $i % 1009) $i $l", "let g x y = $i mod 1009 in let a = $i in List.fold_left g a $l"],
    ["{b = $i, a = $i}{a <- $i}.b", "let a = $i in ignore $i; ignore $i; a"],
    ["cell := $i % 1009; $i", "cell := $i mod 1009; $i"],
    ["print_int $i; $i", "print_int $i; $i"],
    ["if $b then raise E $i else $i", "if $b then raise (E $i) else $i"],
    ["$i handle E x => $i | Zero => $i", "try $i with E x -> $i | Division_by_zero -> $i"],
    ["let val a = [|0, 1|] in for x = 0; x < 2; x + 1 do a.[x] <- $i end; a.[0] - a.[1] end",
     "let a = [|0; 1|] in for x = 0 to 1 do a.(x) <- $i done; a.(0) - a.(1)"],
];

#[rustfmt::skip]
const BOOLEANS: &[[&str; 2]] = &[
    ["$i < $i", "let a = $i in a < $i"],
    ["$i = 0", "$i = 0"],
    ["$l <= $l", "let a = $l in a <= $l"],
    ["$t <> $t", "let a = $t in a <> $t"],
    ["$b andalso (not $b)", "$b && not $b"],
    ["$b orelse $b", "$b || $b"],
];

#[rustfmt::skip]
const LISTS: &[[&str; 2]] = &[
    ["$i :: $l", "let a = $i in a :: $l"],
    ["[$i, $i]", "let a = $i in [a; $i]"],
    ["$l @ $l", "let a = $l in a @ $l"],
    ["List.map $f $l", "let a = $f in List.rev (List.rev_map a $l)"],
];

#[rustfmt::skip]
const TREES: &[[&str; 2]] = &[
    ["One $i", "One $i"],
    ["Node ($t, $i, $t)", "let a = $t in let b = $i in Node (a, b, $t)"],
    ["let val p = ($t, $i, t) in Node p end", "let a = $t in Node (a, $i, t)"],
];

#[rustfmt::skip]
const FUNCTIONS: &[[&str; 2]] = &[
    ["fn x => $i", "fun x -> $i"],
    ["(fn y x => $i) $i", "(fun y x -> $i) $i"],
    ["(fn y => (cell := y; fn x => $i)) 2", "(fun y -> cell := y; fun x -> $i) 2"],
    ["(+) $i", "(+) $i"],
];

/// An expression of the type that a hole's letter names.
fn expression(letter: u8, depth: u32, random: &mut ChaCha8Rng) -> [String; 2] {
    let (leaves, forms): (&[&str], _) = match letter {
        b'i' => (&["x", "y", "x", "y", "!cell", "0", "1", "17"], INTEGERS),
        b'b' => (&["true", "false"], BOOLEANS),
        b'l' => (&["l", "l", "[]"], LISTS),
        b't' => (&["t", "t", "Leaf", "Bud"], TREES),
        _ => (&["f", "abs"], FUNCTIONS),
    };
    let (stop, choice) = (random.next_u32() % 6, random.next_u32() as usize);
    let texts = match depth == 0 || stop == 0 {
        true => [leaves[choice % leaves.len()]; 2].map(str::to_owned),
        false => fill(forms[choice % forms.len()], depth - 1, random),
    };
    texts.map(|text| format!("({text})"))
}

fn fill([nml, ocaml]: [&str; 2], depth: u32, random: &mut ChaCha8Rng) -> [String; 2] {
    let mut pieces = nml.split('$').zip(ocaml.split('$'));
    let mut texts = <[&str; 2]>::from(pieces.next().unwrap()).map(str::to_owned);
    for (nml, ocaml) in pieces {
        let [ours, theirs] = expression(nml.as_bytes()[0], depth, random);
        texts[0].extend([&ours, &nml[1..]]);
        texts[1].extend([&theirs, &ocaml[1..]]);
    }
    texts
}

pub(crate) fn random_programs_agree_with_ocaml() {
    const PROGRAMS: usize = 600;
    let mut random = ChaCha8Rng::seed_from_u64(4);
    let programs: Vec<_> = (0..PROGRAMS).map(|_| fill(SHOW, 4, &mut random)).collect();
    let desk = Desk::new();
    for (side, name) in ["twin.n", "twin.ml"].into_iter().enumerate() {
        let lines: Vec<_> = programs.iter().map(|program| program[side].as_str()).collect();
        desk.write(name, PRELUDE[side].to_owned() + &lines.join("\n"));
    }
    let ocaml =
        Command::new("ocaml").args(["-w", "-a"]).arg(desk.path("twin.ml")).output().unwrap();
    let expected = String::from_utf8(ocaml.stdout).unwrap();
    assert_eq!(expected.lines().count(), PROGRAMS, "{}", String::from_utf8_lossy(&ocaml.stderr));
    let stressed = desk.command("run twin.n").env("PLKIT_GC_STRESS", "1").output().unwrap();
    for actual in [desk.text("run twin.n", 0), String::from_utf8(stressed.stdout).unwrap()] {
        let mut actual = actual.lines();
        for (expected, [program, _]) in expected.lines().zip(&programs) {
            assert_eq!(actual.next(), Some(expected), "{program}");
        }
    }
}
