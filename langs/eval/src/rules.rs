//! The rules in words, for messages. The rules themselves are in the chapters' crates.

use plkit_syntax::Form;

/// What the book says of one construct.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// The name of its rule, or the common start of the names of its rules.
    pub name: &'static str,
    /// The section of the book.
    pub section: &'static str,
    /// What the rule does, worded to follow its name.
    pub says: &'static str,
}

impl Rule {
    /// The rule for a construct.
    #[rustfmt::skip]
    pub fn of(form: Form) -> Rule {
        let (name, section, says) = match form {
            Form::Num => ("E-NUM", "1.2", "gives a numeral its own value"),
            Form::Add => ("E-PLUS", "1.2", "adds two integers"),
            Form::Sub => ("E-MINUS", "1.2", "subtracts the right integer from the left"),
            Form::Mul => ("E-MULT", "1.2", "multiplies two integers"),
            Form::Div => ("E-DIV", "1.2", "divides an integer by one that is not 0, rounding toward 0"),
            Form::True => ("E-TRUE", "5.2", "gives the boolean true"),
            Form::False => ("E-FALSE", "5.2", "gives the boolean false"),
            Form::Var => ("E-VAR", "3.2", "gives the newest binding of a name in the environment"),
            Form::Let => ("E-LET", "3.2", "evaluates the bound expression, and binds its value for the body alone"),
            Form::If => ("E-IF", "3.2", "takes a boolean, and evaluates only the branch that it selects"),
            Form::IsZero => ("E-ZERO", "3.2", "tells whether an integer is 0"),
            Form::Fun => ("E-FUN", "4.2", "makes a function value and leaves its body for later"),
            Form::Call => ("E-APP", "4.2", "takes a function, and evaluates its body with the parameter bound to the argument"),
            Form::Letrec => ("E-LETREC", "4.2.3", "binds a function that can call itself"),
            Form::Mutual => ("E-LETMREC", "5.2", "binds functions that can call themselves and each other"),
            Form::Unit => ("E-UNIT", "5.2", "gives the unit value"),
            Form::Equal => ("E-EQ", "5.2", "compares two integers, two booleans, or two lists element by element"),
            Form::Less => ("E-LT", "5.2", "tells whether the left integer is strictly below the right"),
            Form::Not => ("E-NOT", "5.2", "negates a boolean"),
            Form::Nil => ("E-NIL", "5.2", "gives the empty list"),
            Form::Cons => ("E-CONS", "5.2", "puts any value in front of a list"),
            Form::Append => ("E-APPEND", "5.2", "joins two lists, the left one first"),
            Form::Head => ("E-HEAD", "5.2", "gives the first element of a list that is not empty"),
            Form::Tail => ("E-TAIL", "5.2", "drops the first element of a list that is not empty"),
            Form::IsNil => ("E-ISNIL", "5.2", "tells whether a list is empty"),
            Form::Print => ("E-PRINT", "5.2", "prints a value and a newline, and gives the unit value"),
            Form::Seq => ("E-SEQ", "5.2", "evaluates the left side, ignores its value, and gives that of the right"),
            Form::Ref => ("E-REF", "6.1", "stores a value in a fresh cell, and gives its location"),
            Form::Deref => ("E-DEREF", "6.1", "gives what the memory holds at a location"),
            Form::SetRef => ("E-SETREF", "6.1", "stores the right value at the left location, and gives that value"),
            Form::Assign => ("E-ASSIGN", "6.2", "stores a value in the variable's cell, and gives that value"),
            Form::CallRef => ("E-APP-REF", "6.2.3", "takes a function, and lets its parameter share the variable's cell"),
            Form::EmptyRecord => ("E-RECORD", "7.1", "gives the record without fields"),
            Form::Record => ("E-RECORD", "7.1", "evaluates the fields in order, and gives each a fresh cell"),
            Form::Field => ("E-FIELD", "7.1", "gives what the cell of a record's field holds"),
            Form::SetField => ("E-SETFIELD", "7.1", "stores a value in the cell of a record's field, and gives that value"),
            Form::New => ("E-NEW", "7.2", "stores a value in a fresh cell, and gives its location"),
            Form::Address => ("E-ADDR", "7.2", "gives the location of a variable's cell"),
            Form::FieldAddress => ("E-ADDR-FIELD", "7.2", "gives the location of the cell of a record's field"),
            Form::Load => ("E-LOAD", "7.2", "gives what the memory holds at a location"),
            Form::Store => ("E-STORE", "7.2", "stores the right value at the left location, and gives that value"),
            Form::Free => ("E-FREE", "7.3", "removes a location that is in the memory"),
        };
        Rule { name, section, says }
    }
}

/// `E-PLUS (book, 1.2) adds two integers`
impl std::fmt::Display for Rule {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} (book, {}) {}", self.name, self.section, self.says)
    }
}
