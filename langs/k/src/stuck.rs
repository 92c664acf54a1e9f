//! The side conditions of the rules, and what to say when one fails.

use plkit_base::word::Stop;
use plkit_base::{Category, Diagnostic, Limit, Name, brief, counted, nearest};

use crate::printer::commas;
use crate::value::Origin;
use crate::{Address, Closure, Entry, Expr, Goal, Kind, Value};

impl<'p> Goal<'_, 'p> {
    /// `σ(x) = l`
    pub fn variable(&self, x: Name) -> Result<&Address<'p>, Stop> {
        match self.env.find(x) {
            Some(Entry::Variable(address)) => Ok(address),
            found => Err(self.misnamed(x, found)),
        }
    }

    /// `σ(f) = (x1, ..., xn, E, σ')`, where n is `count`.
    pub fn procedure(&self, f: Name, count: usize) -> Result<&Closure<'p>, Stop> {
        match self.env.find(f) {
            Some(Entry::Procedure(closure)) if closure.procedure.parameters.len() == count => {
                Ok(closure)
            }
            Some(Entry::Procedure(closure)) => {
                let parameters = &closure.procedure.parameters;
                Err(wrong_count(Category::Runtime, self.expr, f, parameters, count).into())
            }
            found => Err(self.misnamed(f, found)),
        }
    }

    /// `M(l)`
    pub fn load(&self, l: &Address<'p>) -> Result<Value<'p>, Stop> {
        l.contents().ok_or_else(|| self.inaccessible(l))
    }

    /// The integer that `operand` must have given.
    pub fn integer(&self, operand: &Expr, value: &Value) -> Result<i64, Stop> {
        match value {
            Value::Int(n) => Ok(*n),
            other => Err(self.wrong_kind(operand, other, "an integer")),
        }
    }

    /// `r(x)`, for the record r that `operand` must have given.
    pub fn field(&self, operand: &Expr, value: &Value<'p>, x: Name) -> Result<Address<'p>, Stop> {
        let Value::Record(record) = value else {
            return Err(self.wrong_kind(operand, value, "a record"));
        };
        record.field(x).ok_or_else(|| {
            let names: Vec<Name> = record.fields().map(|(name, _)| name).collect();
            no_field(Category::Runtime, self.expr, "this record", x, &names).into()
        })
    }

    /// No rule applies to this goal.
    #[cold]
    pub fn stuck(&self, message: impl Into<String>, help: &str) -> Stop {
        Diagnostic::new(Category::Runtime, message).label(self.expr.span, "").help(help).into()
    }

    #[cold]
    pub(crate) fn exceeds(&self, limit: Limit) -> Stop {
        limit.at(self.expr.span).into()
    }

    #[cold]
    pub(crate) fn wrong_kind(&self, operand: &Expr, value: &Value, wanted: &str) -> Stop {
        let found = match value {
            Value::Int(_) | Value::Bool(_) | Value::Unit => format!("`{value}`"),
            Value::Record(_) => "a record".to_owned(),
            Value::Pointer(_) => "a pointer".to_owned(),
        };
        let help = match (wanted, value) {
            ("a boolean", Value::Int(_)) => "an integer is no condition: compare it, as in `0 < n`",
            ("a record", Value::Unit) => "`{}` is unit, and has no fields: test for it with `= {}`",
            ("an integer", Value::Pointer(_)) => "`*p` is what the pointer `p` points to",
            _ => "no rule applies; `plkit explain` shows how the value came about",
        };
        let message = format!("{} needs {wanted}, but got {found}", construct(self.expr));
        let error = Diagnostic::new(Category::Runtime, message);
        error.label(operand.span, format!("this is {found}")).help(help).into()
    }

    #[cold]
    pub(crate) fn inaccessible(&self, l: &Address) -> Stop {
        match (l.block.origin.get(), l.index()) {
            (Origin::Freed(place), _) => {
                Diagnostic::new(Category::Runtime, "this block has been freed")
                    .label(self.expr.span, "it is used here")
                    .label(place, "it was freed here")
                    .help("free a block once, after its last use")
                    .into()
            }
            (_, Some(_)) => self.stuck(
                "this cell is read before anything is stored in it",
                "the cells of `malloc` start empty: store first, as in `*p := 0`",
            ),
            (_, None) => self.stuck(
                format!(
                    "offset {} is outside a block of {}",
                    l.offset,
                    counted(l.block_size(), "cell")
                ),
                "offsets count from 0, and a variable or a field is a block of one cell",
            ),
        }
    }

    #[cold]
    fn misnamed(&self, name: Name, found: Option<&Entry>) -> Stop {
        let is_procedure = found.map(|entry| matches!(entry, Entry::Procedure(_)));
        let known = self.env.bindings().map(|(name, _)| name);
        misnamed(Category::Runtime, self.expr, name, is_procedure, known).into()
    }
}

// The type checker finds the following faults too, before the run.

/// A name that is unbound, or is bound to the other kind of thing than `expr` needs.
pub(crate) fn misnamed(
    category: Category,
    expr: &Expr,
    name: Name,
    is_procedure: Option<bool>,
    known: impl Iterator<Item = Name>,
) -> Diagnostic {
    let (fault, help) = match is_procedure {
        Some(true) => ("is a procedure, not a variable", format!("call it, as in `{name}(1)`")),
        Some(false) => (
            "is a variable, not a procedure",
            "a variable hides a procedure of the same name: rename one of them".to_owned(),
        ),
        None => (
            "is not defined",
            match nearest(&name, known.map(|name| name.as_str())) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!(
                    "only `let {name} := ... in` and `let proc {name}(...) = ... in` define it"
                ),
            },
        ),
    };
    Diagnostic::new(category, format!("`{name}` {fault}")).label(expr.span, "").help(help)
}

pub(crate) fn wrong_count(
    category: Category,
    call: &Expr,
    f: Name,
    parameters: &[Name],
    count: usize,
) -> Diagnostic {
    let message =
        format!("`{f}` takes {}, but is given {count}", counted(parameters.len(), "argument"));
    let help = format!("give one for each of its parameters: {}", brief(&commas(parameters), 200));
    Diagnostic::new(category, message).label(call.span, "").help(help)
}

pub(crate) fn no_field(
    category: Category,
    expr: &Expr,
    owner: &str,
    x: Name,
    fields: &[Name],
) -> Diagnostic {
    let help = match nearest(&x, fields.iter().map(|name| name.as_str())) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("its fields are: {}", brief(&commas(fields), 200)),
    };
    Diagnostic::new(category, format!("{owner} has no field `{x}`")).label(expr.span, "").help(help)
}

/// What to call the form that makes a demand on an operand.
pub(crate) fn construct(expr: &Expr) -> String {
    let word = match &expr.kind {
        Kind::Binary(operator, ..) => operator.symbol(),
        Kind::Field(_, x) | Kind::AssignField(_, x, _) | Kind::AddressOfField(_, x) => {
            return format!("`.{x}`");
        }
        Kind::Var(x) | Kind::Assign(x, _) | Kind::Let(x, ..) => x.as_str(),
        Kind::Call(f, _) | Kind::CallByReference(f, _) => f.as_str(),
        Kind::LetProc(procedure, _) => procedure.name.as_str(),
        Kind::Not(_) => "not",
        Kind::Negate(_) => "-",
        Kind::If(..) => "if",
        Kind::While(..) => "while",
        Kind::For(..) => "for",
        Kind::Read(_) => "read",
        Kind::Write(_) => "write",
        Kind::Load(_) | Kind::Store(..) => "*",
        Kind::Malloc(_) => "malloc",
        Kind::Free(_) => "free",
        Kind::Record(_) => return "this record".to_owned(),
        _ => return "this".to_owned(),
    };
    format!("`{word}`")
}
