//! The known mistakes of interpreters and type checkers for M.

use plkit_m::typing::Restriction;

use super::Task;
use super::programs::{construct, forms};
use crate::constructs::Constructs;
use crate::subject::Mistake;

/// One wrong thing. Where it names a construct, a number is that of one of its parts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    DynamicScope,
    RecursionLost,
    ByName(Constructs),
    ShortCircuit,
    RightToLeft(Constructs),
    ForgetsMemory(Constructs, usize),
    OneLocation,
    ComparesContents,
    CannotCompareLocations,
    ComparesAnything,
    AssignmentYieldsLocation,
    SequenceYieldsFirst,

    NoOccursCheck,
    Unchecked(Constructs, usize),
    Restricts(Constructs, Option<Restriction>),
    Polymorphic,
    NotGeneralised(Constructs),
    GeneralisesEnvironment,
    SchemesLoseRestrictions,
    NoValueRestriction,
    NeverExpansive(Constructs),
    ShallowExpansiveness,
    CompoundsAreExpansive,
    /// No mistake, but the other reading of when `let rec` is expansive.
    RecursiveBodyCounts,
}

impl Fault {
    /// Whether it is made in the case for its construct, rather than in another or in a helper.
    pub(super) fn is_in_its_case(self) -> bool {
        use Fault::*;
        !matches!(self, RecursionLost | OneLocation | NeverExpansive(_))
            && !matches!(self, NoValueRestriction | ShallowExpansiveness | CompoundsAreExpansive)
    }
}

/// The constructs of these names.
fn named(names: &str) -> Constructs {
    let listed = forms().filter(|(name, _)| names.split(' ').any(|listed| listed == *name));
    listed.map(|(_, form)| construct(form)).collect()
}

#[derive(Default)]
struct Catalogue(Vec<(Mistake, Fault)>);

pub(super) fn catalogue(task: Task) -> Vec<(Mistake, Fault)> {
    let mut all = Catalogue::default();
    match task {
        Task::Interpreter => all.of_interpreters(),
        Task::SimpleChecker => all.add(Fault::Polymorphic, "let-is-polymorphic", "VAL REC",
            "Your checker gives each use of a declared name its own copy of the type. In the simple \
             system a name has one type for all its uses."),
        Task::PolymorphicChecker => all.of_generalisation(),
    }
    if task != Task::Interpreter {
        all.of_checkers();
    }
    all.0
}

impl Catalogue {
    fn add(&mut self, fault: Fault, id: &str, rules: &str, explanation: &str) {
        let (id, explanation) = (id.to_lowercase(), explanation.to_owned());
        self.0.push((Mistake { id, rules: named(rules), explanation }, fault));
    }

    fn of_interpreters(&mut self) {
        self.add(
            Fault::DynamicScope,
            "dynamic-scope",
            "APP",
            "Your interpreter runs a function's body in the caller's environment. The rule for \
             application uses the environment that the closure has saved.",
        );
        self.add(Fault::RecursionLost, "function-not-rebound", "REC",
            "A recursive function cannot find itself. Its closure saves the environment from before \
             its declaration, so each application must bind the function's name again.");
        self.add(Fault::ShortCircuit, "short-circuit", "AND OR",
            "Your `and` and `or` skip their right operand when the left one decides, as OCaml's do. \
             In M both operands always run.");
        self.add(
            Fault::OneLocation,
            "location-reused",
            "MALLOC",
            "Each `malloc` gives the same location. Go on with the memory that the allocation \
             returns, in which the next free location has advanced.",
        );
        self.add(
            Fault::ComparesContents,
            "locations-compared-by-content",
            "EQ",
            "Your `=` compares what two locations hold. They are equal only if they are the same.",
        );
        self.add(
            Fault::CannotCompareLocations,
            "locations-not-compared",
            "EQ",
            "Your `=` refuses two locations. It takes them, and says whether they are the same.",
        );
        self.add(
            Fault::ComparesAnything,
            "equality-on-anything",
            "EQ",
            "Your `=` answers for any two values, as OCaml's does. No rule applies to pairs, to \
             functions, or to values of different kinds.",
        );
        self.add(
            Fault::AssignmentYieldsLocation,
            "assignment-yields-location",
            "ASSIGN",
            "Your `E1 := E2` has the location as its value. It has the value that was stored.",
        );
        self.add(
            Fault::SequenceYieldsFirst,
            "sequence-yields-first",
            "SEQ",
            "Your `E1; E2` has the value of E1. It has that of E2.",
        );
        for name in ["VAL", "APP"] {
            self.add(
                Fault::ByName(named(name)),
                &format!("{name}-by-name"),
                name,
                &format!(
                    "Your {name} evaluates an expression at each use of the name that it binds. \
                 Evaluation is eager: it runs once, before the name is bound."
                ),
            );
        }
        for name in ["APP", "ADD", "SUB", "EQ", "AND", "OR", "PAIR", "ASSIGN"] {
            self.add(
                Fault::RightToLeft(named(name)),
                &format!("{name}-right-to-left"),
                name,
                &format!(
                    "Your {name} runs its right part first. Parts run from left to right; OCaml \
                 evaluates tuples and arguments from the right, so fix the order with `let`."
                ),
            );
        }
        let threaded =
            [("APP ADD SUB EQ AND OR PAIR ASSIGN", 2), ("VAL IF WRITE MALLOC BANG SEQ FST SND", 1)];
        for (name, part) in each_part(&threaded) {
            let (fault, number) = (Fault::ForgetsMemory(named(name), part), part + 1);
            self.add(fault, &format!("{name}-drops-memory-{number}"), name, &format!(
                "Your {name} loses what its part {number} stores. Each evaluation returns a memory, \
                 and whatever comes next must use that one."));
        }
    }

    fn of_checkers(&mut self) {
        self.add(
            Fault::NoOccursCheck,
            "no-occurs-check",
            "FN REC",
            "Your unification lets a variable stand for a type that contains it. Types are finite: \
             look for the variable in the type, under every constructor, before you bind it.",
        );
        self.add(
            Fault::Restricts(named("EQ"), None),
            "equality-unrestricted",
            "EQ",
            "Your `=` takes operands of any type. It takes only int, bool, string and locations.",
        );
        self.add(
            Fault::Restricts(named("EQ"), Some(Restriction::Write)),
            "locations-not-compared",
            "EQ",
            "Your `=` refuses locations. It takes any `T loc`, whatever T is.",
        );
        self.add(
            Fault::Restricts(named("WRITE"), None),
            "write-unrestricted",
            "WRITE",
            "Your `write` takes an operand of any type. It takes only int, bool and string.",
        );
        self.add(
            Fault::Restricts(named("WRITE"), Some(Restriction::Eq)),
            "locations-written",
            "WRITE",
            "Your `write` takes locations, as `=` does. It takes only int, bool and string.",
        );
        let demanding = each_part(&[("ADD SUB AND OR", 2), ("IF", 1)]);
        for (name, part) in demanding.chain([("IF", 2), ("EQ", 1), ("APP", 1), ("ASSIGN", 1)]) {
            let (fault, number) = (Fault::Unchecked(named(name), part), part + 1);
            self.add(fault, &format!("{name}-premise-{number}-unchecked"), name, &format!(
                "Your {name} accepts any type for its part {number}. Unify that type with the one \
                 that the rule demands, and keep the substitution."));
        }
    }

    fn of_generalisation(&mut self) {
        self.add(
            Fault::NoValueRestriction,
            "no-value-restriction",
            "VAL",
            "Your checker generalises every `val`, so one location can be written at one type and \
             read at another. Generalise only if the right side is not expansive.",
        );
        self.add(Fault::ShallowExpansiveness, "expansiveness-not-recursive", "VAL",
            "Your test of expansiveness looks only at the outermost construct. An expression is also \
             expansive if one of its parts is, except under `fn`.");
        for name in ["APP", "MALLOC"] {
            self.add(Fault::NeverExpansive(named(name)), &format!("{name}-not-expansive"), name, &format!(
                "Your checker generalises the type of an expression with {name}. That may make a \
                 location, so it is always expansive."));
        }
        for name in ["VAL", "REC"] {
            self.add(Fault::NotGeneralised(named(name)), &format!("{name}-not-generalised"), name, &format!(
                "A name that {name} declares has one type for all its uses. Generalise its type, and \
                 give each use fresh variables."));
        }
        self.add(
            Fault::CompoundsAreExpansive,
            "too-much-is-expansive",
            "VAL",
            "Your checker generalises only constants, names and `fn`. A pair, an `if` and the like \
             are expansive only if one of their parts is.",
        );
        self.add(
            Fault::GeneralisesEnvironment,
            "generalises-environment",
            "VAL REC",
            "Your checker quantifies variables that are free in the environment. Apply the \
             substitution to the environment first, and leave its variables alone.",
        );
        self.add(
            Fault::SchemesLoseRestrictions,
            "restriction-lost-in-scheme",
            "VAL REC",
            "The fresh variables of an instance have lost the restriction of `=` or `write`. Each \
             must be restricted as the quantified variable was.",
        );
    }
}

/// Each of the names, with the number of each of its first parts.
fn each_part(
    table: &[(&'static str, usize)],
) -> impl Iterator<Item = (&'static str, usize)> + use<> {
    let names =
        table.iter().flat_map(|&(names, parts)| names.split(' ').map(move |name| (name, parts)));
    Vec::from_iter(names.flat_map(|(name, parts)| (0..parts).map(move |part| (name, part))))
        .into_iter()
}
