//! Making lambda terms for `reduce`, and making them smaller.

use plkit_base::{Name, Source};

use super::named::Named;
use crate::dice::Dice;

/// Terms that probe one point each. `W` is a term without a normal form.
const PROBES: &str = r"
    (\x.x x) y
    (\x.y) z
    (\x.\y.y x) z
    (\x.\y.x) a b
    (\x.\y.y) a b
    (\x.x y) (\z.z)
    (\x.x) (\x.x) (\x.x) y
    \x.f x
    \x.\y.(\z.z) x
    f ((\x.x) a) ((\x.x) b)
    f (g ((\x.x) a))
    f (\x.(\y.y) x)
    (\x.x) f ((\x.x) a)
    (\x.f x x) ((\y.y) a)
    (\x.\x.x) y
    (\x.\x.x) x
    (\x.x (\x.x) x) y
    (\x.\y.\x.x y) z
    (\x.\y.x) y
    (\x.\y.x y) y
    (\x.\y.y) y
    (\x.\y.x y) (f y)
    (\x.\y.x y) (y f)
    (\x.\y.x y) (\z.y)
    (\x.\y.x y) (\y.y)
    (\x.\y.x y) ((\y.y) y)
    (\x.\y.x y) (y (\y.y))
    (\x.\y.x y) (\z.z y z)
    (\x.\y.\z.x y z) (y z)
    (\x.\y.\z.x y z) y
    (\x.\y.\y.x y) y
    (\x.\y.x (\y.y) y) y
    \y.(\x.\y.x y) y
    (\x.\y.x y y') y
    (\x.\y.x y) (y y')
    (\x.\y.x y y'') (y y')
    (\x.\y.x y y') (y y'')
    (\x.\y.x y (f y')) (y y'' y''')
    (\x.\y.x y (\z.y')) y
    (\x.\y.\y'.x y y') y
    (\x.\y'.\y.x y y') y
    (\x.\y.y) y'
    (\x.\y.x) y'
    (\y'.\y.y y') y
    (\y'.\y.y) y
    (\x.x x) (\y.\z.y z)
    (\x.x x x) (\y.\z.z y)
    (\n.\m.\s.\z.m s (n s z)) (\s.\z.s z) (\s.\z.s (s z))
    (\s.\z.s (s z)) (\s.\z.s (s (s z)))
    (\n.\s.\z.n (\g.\h.h (g s)) (\u.z) (\u.u)) (\s.\z.s (s (s z)))
    (\x.y) W
    (\x.\y.y) W z
    (\x.\y.x) z W
    (\x.y) (\z.W)
    (\x.y) (f W)
    (\x.x W) (\z.y)
    (\x.\z.x W) (\z.y) a
    (\x.x) (\x.y) W
    (\x.x) (\x.x W) (\z.y)
    \z.(\x.y) W
    f ((\x.y) W)
    f ((\x.y) W) a
    (\x.(\z.y) x) W
    (\f.(\x.f (x x)) (\x.f (x x))) (\f.\n.n a (f (\t.\e.t))) (\t.\e.e)
";

/// Terms in which a submission's own string is the name `S`, or follows `y` in the name `T`.
const WITH_NAME: &str = r"
    (\x.\y.x y S) y
    (\x.\y.x y) (y S)
    (\x.\y.x y T) y
    (\x.\y.x y) (y T)
    (\x.\y.\S.x y S) y
    (\S.\y.S y) y
";

fn read(lines: &str) -> impl Iterator<Item = Named> {
    lines.lines().filter(|line| !line.trim().is_empty()).map(|line| {
        let source = Source::new("probe", line.replace('W', r"((\w.w w) (\w.w w))"));
        plkit_lambda::parse(&source)
            .ok()
            .and_then(|term| Named::of(&term))
            .expect("our own terms are well written")
    })
}

/// The probes, and every term of up to four nodes over two names.
pub(super) fn basics() -> Vec<Named> {
    let names = ["x", "y"].map(Name::from);
    let mut sized: Vec<Vec<Named>> = vec![Vec::new(), names.map(Named::Var).to_vec()];
    for size in 2..=4 {
        let mut terms: Vec<Named> = sized[size - 1]
            .iter()
            .flat_map(|body| names.map(|x| Named::abs(x, body.clone())))
            .collect();
        for left in 1..size - 1 {
            for function in &sized[left] {
                terms.extend(
                    sized[size - 1 - left]
                        .iter()
                        .map(|argument| Named::app(function.clone(), argument.clone())),
                );
            }
        }
        sized.push(terms);
    }
    sized.into_iter().flatten().chain(read(PROBES)).collect()
}

pub(super) fn with_name(word: &str) -> Vec<Named> {
    let suffixed = format!("y{word}");
    let rename = |x: Name| match x.as_str() {
        "S" => word.into(),
        "T" => suffixed.as_str().into(),
        _ => x,
    };
    let is_writable = |part: &&Named| !matches!(part, Named::Var(x) | Named::Abs(x, _) if !x.is_ascii() || !plkit_syntax::is_name(x));
    read(WITH_NAME)
        .map(|term| term.renamed(&rename))
        .filter(|term| term.parts(usize::MAX).iter().all(is_writable))
        .collect()
}

/// A term with few names and many redexes. With `endless`, some arguments have no normal form.
pub(super) fn random(dice: &mut Dice, endless: bool) -> Named {
    fn make(dice: &mut Dice, names: &[Name], size: usize, endless: Option<&Named>) -> Named {
        let left = dice.below(size);
        let part = |dice: &mut Dice, size| make(dice, names, size, endless);
        match (size, dice.below(10), endless) {
            (0..=1, ..) => Named::Var(dice.pick(names)),
            (2, ..) | (_, 0..3, _) => Named::abs(dice.pick(names), part(dice, size - 1)),
            (_, 3..6, _) => Named::app(part(dice, left), part(dice, size - 1 - left)),
            (_, 6..8, Some(endless)) => Named::app(part(dice, size - 1), endless.clone()),
            _ => Named::app(
                Named::abs(dice.pick(names), part(dice, left.max(size / 2))),
                part(dice, (size - 1 - left) / 2),
            ),
        }
    }
    let names: &[&str] = dice.pick(&[
        &["x", "y"][..],
        &["x", "y", "z"],
        &["x", "y", "y'"],
        &["x", "x'", "x''", "y"],
    ]);
    let names: Vec<Name> = names.iter().map(|&name| name.into()).collect();
    let size = 5 + dice.below(22);
    make(dice, &names, size, read("W").next().filter(|_| endless).as_ref())
}

/// The terms that differ from this one in one place, where they are mostly smaller.
pub(super) fn simplify(term: &Named) -> Vec<Named> {
    let mut variations: Vec<Named> = term.parts(usize::MAX).into_iter().skip(1).cloned().collect();
    variations.extend(["x", "y"].map(|x| Named::Var(x.into())));
    match term {
        Named::Var(_) => {}
        Named::Abs(x, body) => {
            variations.extend(simplify(body).into_iter().map(|body| Named::abs(*x, body)))
        }
        Named::App(function, argument) => {
            variations.extend(
                simplify(function)
                    .into_iter()
                    .map(|function| Named::App(function.into(), argument.clone())),
            );
            variations.extend(
                simplify(argument)
                    .into_iter()
                    .map(|argument| Named::App(function.clone(), argument.into())),
            );
        }
    }
    variations
}
