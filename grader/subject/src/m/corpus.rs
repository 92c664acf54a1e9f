//! The programs that are tested under every seed.

use plkit_m::Expr;
use plkit_term::Literals;

use super::Task;
use super::programs::{parse, template};

/// A value of each kind.
const VALUES: [&str; 6] = ["3", "true", "\"a\"", "(1, 2)", "malloc 4", "fn z => z + 1"];

/// Each construct with holes for its parts, and parts that it takes.
const FRAMES: [(&str, &[&str]); 17] = [
    ("#0 + #1", &["5", "2"]),
    ("#0 - #1", &["5", "2"]),
    ("#0 = #1", &["5", "2"]),
    ("#0 and #1", &["true", "false"]),
    ("#0 or #1", &["false", "true"]),
    ("if #0 then #1 else #2", &["true", "5", "2"]),
    ("if #0 then #1 else #2", &["false", "5", "2"]),
    ("#0 #1", &["fn y => y - 1", "5"]),
    ("let val y = #0 in #1 end", &["5", "2"]),
    ("(#0, #1)", &["5", "false"]),
    ("#0.1", &["(5, false)"]),
    ("#0.2", &["(5, false)"]),
    ("malloc #0", &["5"]),
    ("!#0", &["malloc 5"]),
    ("#0 := #1", &["malloc 5", "2"]),
    ("#0; #1", &["5", "false"]),
    ("write #0", &["5"]),
];

const RUNS: &str = r#"
write ~4
write "two words"
write "a" = "a"; write "a" = "b"; write "" = "a"
write true = true; write true = false; write false = false; write 2 = 2; write 2 = 3; write 3 = 2
write true and true; write true and false; write false and true; write false and false
write true or true; write true or false; write false or true; write false or false
false and write true
true or write false
write read - read
write (read, read).2; write read
x
let val x = x in 1 end
(let val x = 1 in x end) + x
let val x = 1 in let val x = x + 2 in write x end; write x end
let val x = 1 val x' = 2 val X = 3 in write x; write x'; write X end
let val x = 1 val f = fn y => x val x = 2 in write f 0 end
let val f = fn y => x val x = 2 in write f 0 end
let val f = fn y => f y in f 0 end
let val f = fn y => 1 val f = fn y => f y + 1 in write f 0 end
write (fn x => fn y => x - y) 5 2
write (fn x => fn x => x) 5 2
let val x = 1 in write (fn x => x) 2; write x end
let val y = 1 in write ((fn y => fn z => z) 2) y end
(fn x => 0) (write 1)
let val x = write 1 in x + x end
let rec f = fn n => if n = 0 then 0 else n + f (n - 1) in write f 4 end
let rec f = fn n => if n = 0 then 0 else f (n - 1) + n in write f 40 end
let val x = 1 rec f = fn n => if n = 0 then x else f (n - 1) val x = 2 in write f 2 end
let val n = 7 rec f = fn n => n in write f 1; write n end
let rec f = fn n => 1 in n end
let rec f = fn n => 1 in 0 end; f 0
let val f = fn n => 9 rec f = fn n => if n = 0 then 1 else f 0 in write f 1 end
let rec f = fn n => if n = 0 then 1 else f 0 val g = f val f = fn n => 9 in write g 1 end
write (let rec f = fn n => if n = 0 then 1 else f (n - 1) in f end) 2
let val r = malloc 0 rec f = fn n => !r + n in write (r := 1; f) (r := !r + 2) end
let val r = malloc 0 rec f = fn n => r := n in f 4; write !r end
let val r = malloc 0 val f = fn n => !r in write f (r := 2) end
let val r = malloc 4 rec f = fn n => n in write !r end
let val r = malloc 4 in write read + !r end
(fn r => let val x = r := 2 in write !r end) (malloc 0)
let val r = malloc 0 val f = fn n => r := n in f 4; write !r end
let val a = malloc 1 val b = malloc 1 in write a = b; write a = a; write b = a end
let val a = malloc 1 val b = malloc 2 val c = malloc 3 in b := 5; write !a; write !b; write !c end
let val a = malloc 1 val b = a in b := 2; write !a end
let val a = malloc malloc 1 val b = malloc 2 in write !(!a); !a := 3; write !b; write !(!a) end
let val a = malloc 1 in write !(a := 2; a) end
let val a = malloc 1 in (a := 2; a) := !a + 1; write !a end
let val a = malloc 1 in a := true; write !a end
let val a = malloc 1 val b = malloc 2 val p = malloc a in !p := (p := b; 5); write !a; write !b end
let val p = (malloc 1, malloc 2) in p.1 := 3; write !(p.2); write p.1 = p.2 end
let val new = fn x => malloc x val a = new 1 val b = new 2 in write !a; write !b end
let val r = malloc (fn n => 0) in r := (fn n => if n = 0 then 1 else (!r) (n - 1) + 2); write (!r) 3 end
write (if true then 1 else x)
write (if false then 1 + true else "b")
"#;

const CHECKS: &str = r#"
read
x
let val x = x in 1 end
(let val x = 1 in x end, x)
((fn x => x) 1, x)
let val x = 1 val x = (x, true) in x end
let val x = 1 in (let val x = true in x end, x) end
(fn x => fn x => x) 1 true
let val x = 1 val f = fn y => x val x = true in (f 0, x) end
(fn x => x x); 0
(fn x => x := x); 0
(fn x => if true then x else (x, 1)); 0
(fn x => if true then (1, x) else x); 0
(fn x => if true then x else fn y => x); 0
(fn x => x = malloc x); 0
(fn x => (x = x; x := x)); 0
(fn x => fn y => (x y, y x)); 0
(fn x => if true then x else x); 0
let rec f = fn x => f in 0 end
let rec f = fn x => f x in f 1 + 1 end
let rec f = fn x => x in x end
let rec f = fn x => x + 1 in f true end
let rec f = fn x => f 1 and x in 0 end
let rec f = fn x => (f x + 1; true) in 0 end
let rec f = fn x => (f 1; f true) in 0 end
let rec f = fn x => if x = 0 then "a" else f (x - 1) in f 2 end
let rec f = fn x => x + 1 in f end
let val x = true rec f = fn x => x + 1 in (f 1, x) end
let val f = true rec f = fn x => f x + x in f 1 end
let val f = fn x => f x in 0 end
fn f => (f 1 and true, "a")
(fn f => (f 1, f true)) (fn x => x)
(fn p => (p.2, p.1)) (1, true)
(fn x => if true then (x, x) else (1, true)); 0
(fn f => if true then f else fn x => x + 1) (fn y => y = 1); 0
malloc (fn x => x + 1) = malloc (fn x => x)
malloc (1, 2) = malloc (1, 2)
malloc 1 = malloc true
(fn x => x = x); 0
(fn x => write x); 0
(fn x => (x = x; write x)) (malloc 1)
(fn x => (write x; x = x)) (malloc 1)
(fn x => (x = x; write x)) "a"
(fn x => (write x; x = x)) "a"
(fn x => fn y => (x = x; if true then x else y)) (1, 1) (1, 1)
(fn x => fn y => (x = x; if true then y else x; y.1)); 0
(fn x => fn y => (write x; y = y; if true then x else y; !y)); 0
(fn x => fn y => (write x; y = y; if true then y else x; !y)); 0
(fn x => fn y => (write x; if true then y else x; y 1)); 0
let val id = fn x => x in (fn f => f 1 and true) id end
let val id = fn x => x in (fn f => write (f 1)) id end
let val id = fn x => x in (fn f => fn y => if true then f (malloc y) else y) id; 0 end
(fn x => let val p = (x, x) in if true then (1, true) else p end); 0
(fn x => fn y => let val p = (x, x) in if true then (malloc y, y) else p end); 0
let val f = fn x => x in (f 1, f true) end
let rec f = fn x => x in (f 1, f true) end
let val f = fn x => x val g = f in (g 1, g true) end
let val f = fn x => fn y => (y, x) in (f 1 true, f "a" 2) end
let val f = fn x => malloc x in (f 1, f true) end
let val f = fn x => (fn y => y) x in (f 1, f true) end
let val f = fn x => x in f f 1 end
let val f = fn x => x = x in (f 1, f (malloc true)) end
let val f = fn x => write x in (f 1, f "a") end
let val r = malloc (fn x => x) in r := (fn x => x + 1); (!r) true end
let val r = malloc (fn x => x) in (!r) true end
let val r = malloc (fn x => x) val s = r in s := (fn x => x + 1); (!s) true end
let val r = malloc (fn x => x) val f = fn y => (!r) y in (f 1, f true) end
let val r = malloc (fn x => x) val f = !r in (f 1, f true) end
(fn x => let val y = x in (y + 1, y and true) end); 0
(fn x => let val y = x in y end) 1
(fn x => let val f = fn y => x in (f 1, f true) end) "a"
(fn x => let val f = fn y => (x, y) in ((f 1).1 + 1, f true) end) "a"
(fn x => let val f = fn y => if true then x else y in (f 1, f true) end); 0
(fn x => let rec f = fn y => if true then x else y in (f 1, f true) end); 0
(fn x => let rec f = fn y => x in (f 1, f true) end) "a"
(fn g => let val f = fn y => g y in (f 1, f true) end); 0
(fn p => let val y = p.1 in (y + 1, y and true) end); 0
(fn p => let val y = p.2 in (y + 1, y and true) end); 0
(fn r => let val y = !r in (y + 1, y and true) end); 0
(fn x => (x = x; let val y = x in (y + 1, y and true) end)); 0
(fn x => (write x; let val y = x in (y + 1, y and true) end)); 0
(fn x => let val f = fn y => (x, y) val x = 0 val g = f in ((g 0).1 + 1, (g 0).1 and true) end); 0
let rec f = fn x => let val y = x in (y + 1, y and true) end in 0 end
"#;

fn fill(frame: &str, parts: impl IntoIterator<Item = String>) -> String {
    let holes = parts.into_iter().enumerate();
    holes.fold(frame.to_owned(), |text, (index, part)| {
        text.replace(&format!("#{index}"), &format!("({part})"))
    })
}

/// Each frame, with each of its parts in turn changed by `change`.
fn with_one_part(change: impl Fn(&str) -> String) -> Vec<String> {
    let mut texts = Vec::new();
    for (frame, parts) in FRAMES {
        for changed in 0..parts.len() {
            let part = |(index, &part): (usize, &&str)| {
                if index == changed { change(part) } else { part.to_owned() }
            };
            texts.push(fill(frame, parts.iter().enumerate().map(part)));
        }
    }
    texts
}

pub(super) fn basics(task: Task) -> Vec<Expr> {
    let listed = if task == Task::Interpreter { RUNS } else { CHECKS };
    let mut texts: Vec<String> = listed.trim().lines().map(str::to_owned).collect();
    match task {
        Task::Interpreter => texts.extend(silent().chain(effects())),
        Task::SimpleChecker => texts.extend(inferences()),
        Task::PolymorphicChecker => texts.extend(generalisations().into_iter().chain(inferences())),
    }
    let mut kinds = with_one_part(str::to_owned);
    for value in VALUES {
        kinds
            .extend(["=", "+", "-", "and", "or"].map(|sign| format!("({value}) {sign} ({value})")));
        kinds.extend(with_one_part(|_| value.to_owned()));
    }
    // Under `write` an unchecked kind could still fail, and a checker cannot answer every type.
    let observed =
        kinds.into_iter().map(|text| (template(&text), text)).flat_map(|(program, text)| {
            let is_error = super::interpreter::solve(&program)
                .is_some_and(|it| it.answer == crate::answer::Answer::Error);
            match task {
                Task::Interpreter if is_error => vec![text],
                Task::Interpreter => vec![format!("write ({text})")],
                _ if text.contains("fn z") => vec![format!("({text}); 0"), text],
                _ => vec![text],
            }
        });
    texts.into_iter().chain(observed).map(|text| template(&text)).collect()
}

/// Each construct in a program that writes nothing. These show what a solution prints for debugging.
fn silent() -> impl Iterator<Item = String> {
    let frames = FRAMES.into_iter().filter(|(frame, _)| !frame.starts_with("write"));
    let filled = frames.map(|(frame, parts)| fill(frame, parts.iter().map(|&it| it.to_owned())));
    filled.chain(["read", "let rec f = fn n => n in f 1 end"].map(str::to_owned))
}

/// Output, a store and an allocation in every position.
fn effects() -> Vec<String> {
    let mut texts = Vec::new();
    for (frame, parts) in FRAMES {
        let all = |effect: &str| {
            let numbered = parts.iter().zip(1..);
            fill(
                frame,
                numbered
                    .map(|(part, n)| format!("{}; {part}", effect.replace('#', &n.to_string()))),
            )
        };
        texts.push(all("write #"));
        texts.push(format!("let val r = malloc 0 in {}; write !r end", all("r := !r + !r + #")));
    }
    let allocating = with_one_part(|part| format!("r := malloc 8; {part}"));
    let observe = |text| format!("let val r = malloc 0 in {text}; malloc 9; write !(!r) end");
    texts.extend(allocating.into_iter().map(observe));
    texts
}

/// What each part teaches about a parameter must reach the other parts, and the outside.
fn inferences() -> Vec<String> {
    let mut texts = Vec::new();
    for body in with_one_part(|_| "x".to_owned()) {
        texts.extend(["3", "\"a\""].map(|value| format!("(fn x => {body}) ({value})")));
    }
    for body in with_one_part(|part| format!("x + 1; {part}")) {
        texts.push(format!("(fn x => ({body}; x and true)); 0"));
    }
    for (frame, parts) in FRAMES.iter().filter(|(_, parts)| parts.len() > 1) {
        for spared in (0..3).filter(|&spared| spared == 2 || parts.len() == 3) {
            let mut uses = ["x + 1", "x and true"].into_iter();
            let part = |(index, &part): (usize, &&str)| match (index != spared)
                .then(|| uses.next())
                .flatten()
            {
                Some(used) => format!("{used}; {part}"),
                None => part.to_owned(),
            };
            texts.push(format!(
                "(fn x => ({})); 0",
                fill(frame, parts.iter().enumerate().map(part))
            ));
        }
    }
    texts
}

/// An expansive part in every position, and restrictions that instances must keep.
fn generalisations() -> Vec<String> {
    let mut bound = with_one_part(|part| format!("malloc 0; {part}"));
    bound.extend(with_one_part(str::to_owned));
    bound.extend(
        [
            "read",
            "(fn y => y) 0",
            "let rec g = fn y => y in 0 end",
            "let rec g = fn y => y in malloc 0 end",
        ]
        .map(str::to_owned),
    );
    bound.extend(["!r", "r := 1", "r := !(malloc 1)"].map(str::to_owned));
    let twice =
        |text| format!("let val r = malloc 0 val f = ({text}; fn x => x) in (f 1, f true) end");
    let mut texts: Vec<String> = bound.into_iter().map(twice).collect();
    for (keyword, body) in
        [("val", "x = x"), ("val", "write x"), ("rec", "x = x"), ("rec", "write x")]
    {
        texts.extend(
            VALUES.map(|value| format!("let {keyword} f = fn x => {body} in f ({value}); 0 end")),
        );
    }
    texts
}

/// Programs with a submission's own numbers, and with its strings as names and as strings.
pub(super) fn with_literals(literals: &Literals, task: Task) -> Vec<Expr> {
    let numbers = literals.integers.iter().take(12).flat_map(|n| {
        [format!("({n})"), format!("({n}) + 1"), format!("1 - ({n})"), format!("({n}) = ({n})")]
    });
    let is_plain = |text: &&String| {
        text.len() < 20 && text.chars().all(|c| c.is_ascii_alphanumeric() || "_'".contains(c))
    };
    let words = literals.strings.iter().filter(is_plain).take(12).flat_map(|word| {
        [
            format!("\"{word}\""),
            format!("let val {word} = 1 in {word} end"),
            format!("(fn {word} => {word}) true"),
        ]
    });
    let observer = if task == Task::Interpreter { "write " } else { "" };
    numbers.chain(words).filter_map(|text| parse(&format!("{observer}({text})")).ok()).collect()
}
