//! `Printf`, whose functions get their types from a string literal.

use plkit_base::Span;
use plkit_nml_core::{self as core, Function, Kind, Primitive};
use plkit_nml_syntax::{Constant, Expr, ExprKind};
use plkit_typesys::Type;

use crate::expression::call;
use crate::messages::rejection;
use crate::scope::Meaning;
use crate::types::Head;
use crate::{Checked, Elaborator};

/// The machine's function that takes the finished string, unless that is the result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Printer(Option<&'static str>);

impl Printer {
    pub(crate) const ALL: [(&str, Printer); 3] = [
        ("printf", Printer(Some("print_string"))),
        ("eprintf", Printer(Some("prerr_string"))),
        ("sprintf", Printer(None)),
    ];
}

/// Plain text, or one conversion with the type that it takes.
type Piece = (Vec<u8>, Option<Head>);

fn pieces(mut rest: &[u8], span: Span) -> Checked<Vec<Piece>> {
    let mut pieces: Vec<Piece> = Vec::new();
    loop {
        let (text, head, length) = match rest {
            [] => return Ok(pieces),
            [b'%', b'%', ..] => (&rest[..1], None, 2),
            [b'%', b'!', ..] => (&rest[..0], None, 2),
            [b'%', ..] => {
                let (head, length) = conversion(rest, span)?;
                (&rest[..length], Some(head), length)
            }
            _ => (&rest[..1], None, 1),
        };
        match (pieces.last_mut(), head) {
            (Some((before, None)), None) => before.extend(text),
            (_, head) => pieces.push((text.to_vec(), head)),
        }
        rest = &rest[length..];
    }
}

/// The type and the length of the conversion that `text` starts with.
fn conversion(text: &[u8], span: Span) -> Checked<(Head, usize)> {
    let skip = |at: usize, wanted: &[u8]| {
        at + text[at..].iter().take_while(|b| wanted.contains(b)).count()
    };
    let mut at = skip(skip(1, b"-0"), b"0123456789");
    if text.get(at) == Some(&b'.') {
        at = skip(at + 1, b"0123456789");
    }
    let head = match text.get(at) {
        Some(b'd' | b'i' | b'x') => Head::Int,
        Some(b'f' | b'e' | b'g') => Head::Real,
        Some(b's') => Head::String,
        Some(b'c') => Head::Char,
        Some(b'b') => Head::Bool,
        _ => {
            let written = String::from_utf8_lossy(&text[..text.len().min(at + 1)]);
            let help = "there are %d %i %x %s %c %b %f %e %g, and %% for a percent sign";
            return Err(rejection(span, format!("`{written}` is not a conversion"), help));
        }
    };
    Ok((head, at + 1))
}

impl Elaborator {
    /// The code and type of `function format`, if that is a printer with its literal.
    pub(crate) fn printer(
        &mut self,
        function: &Expr,
        format: &Expr,
    ) -> Checked<Option<(Kind, Type)>> {
        let (ExprKind::Variable(name), ExprKind::Constant(Constant::Str(text))) =
            (&function.kind, &format.kind)
        else {
            return Ok(None);
        };
        if name.path.is_empty() && crate::operator::is_built_in(&name.name) {
            return Ok(None);
        }
        let Meaning::Printer(Printer(output)) = self.look_up_value(name)?.meaning else {
            return Ok(None);
        };
        let span = format.span;
        let here = |kind| core::Expr { kind, span };
        let primitive =
            |primitive, operands| here(call(Kind::Primitive(primitive), operands, span));
        let (mut parameters, mut types, mut strings) = (Vec::new(), Vec::new(), Vec::new());
        for (text, head) in pieces(text, span)? {
            let mut string = here(Kind::Str(text.into()));
            if let Some(head) = head {
                let var = self.fresh_var();
                parameters.push(var);
                types.push(self.make(head, &[], span));
                let operands = vec![string, here(Kind::Var(var))];
                string = primitive(Primitive::External("format".into()), operands);
            }
            strings.push(string);
        }
        let joined = strings.into_iter().reduce(|a, b| primitive(Primitive::Concat, vec![a, b]));
        let mut body = joined.unwrap_or_else(|| here(Kind::Str([].into())));
        if let Some(output) = output {
            body = primitive(Primitive::External(output.into()), vec![body]);
        }
        let result =
            self.make(if output.is_some() { Head::Unit } else { Head::String }, &[], name.span);
        let code = match parameters[..] {
            [] => std::mem::replace(&mut body.kind, Kind::Int(0)),
            _ => Kind::Fn(Function { name: None, parameters, body }.into()),
        };
        Ok(Some((code, self.curried(&types, result, span))))
    }
}
