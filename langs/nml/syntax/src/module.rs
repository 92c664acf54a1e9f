//! Structures, signatures and functors.

use crate::declaration::Place;
use crate::lexer::Kind;
use crate::parser::{Cursor, Parsed, Parser};
use crate::{Functor, Ident, LongName, Signature, SignatureKind, Spec, Structure, StructureKind};

impl Parser<'_> {
    pub(crate) fn structure_name(&mut self) -> Parsed<LongName> {
        match self.kind() {
            Kind::Upper => Ok(self.take_long()),
            _ => Err(self.expected("a structure")),
        }
    }

    pub(crate) fn structure_binding(&mut self) -> Parsed<(Ident, Structure)> {
        Ok((self.upper("the name of a structure")?, self.definition()?))
    }

    pub(crate) fn signature_binding(&mut self) -> Parsed<(Ident, Signature)> {
        let name = self.upper("the name of a signature")?;
        self.expect("=")?;
        Ok((name, self.signature()?))
    }

    pub(crate) fn functor(&mut self) -> Parsed<Functor> {
        let (name, opening) = (self.upper("the name of a functor")?, self.span());
        self.expect("(")?;
        let parameters = self.separated(",", Self::described_structure)?;
        self.close(")", opening)?;
        Ok(Functor { name, parameters, body: self.definition()? })
    }

    fn described_structure(&mut self) -> Parsed<(Ident, Signature)> {
        let name = self.upper("the name of a structure")?;
        self.expect(":")?;
        Ok((name, self.signature()?))
    }

    /// `= structure`, or `: signature = structure`.
    fn definition(&mut self) -> Parsed<Structure> {
        let signature = if self.eat(":") { Some(self.signature()?) } else { None };
        self.expect("=")?;
        let structure = self.structure()?;
        Ok(match signature {
            Some(signature) => constrained(structure, signature),
            None => structure,
        })
    }

    fn structure(&mut self) -> Parsed<Structure> {
        let start = self.span();
        let kind = self.nested(|parser| {
            if parser.eat("struct") {
                let declarations = parser.declarations(Place::Structure)?;
                parser.close("end", start)?;
                return Ok(StructureKind::Body(declarations));
            }
            let (name, opening) = (parser.structure_name()?, parser.span());
            if !parser.eat("(") {
                return Ok(StructureKind::Named(name));
            }
            let arguments = parser.separated(",", Self::structure)?;
            parser.close(")", opening)?;
            Ok(StructureKind::Apply(name, arguments))
        })?;
        let mut structure = Structure { kind, span: self.since(start) };
        while self.eat(":") {
            structure = constrained(structure, self.signature()?);
        }
        Ok(structure)
    }

    fn signature(&mut self) -> Parsed<Signature> {
        let start = self.span();
        let mut signature = self.nested(Self::atomic_signature)?;
        while self.eat("where") {
            self.expect("type")?;
            loop {
                let (parameters, name) = (self.type_parameters()?, self.long_type_name()?);
                self.expect("=")?;
                let kind =
                    SignatureKind::Where(signature.into(), parameters, name, self.ty()?.into());
                signature = Signature { kind, span: self.since(start) };
                let type_follows =
                    self.starts_type_parameters(1) || matches!(self.ahead(1).kind, Kind::Lower);
                if !(type_follows && self.eat("and")) {
                    break;
                }
            }
        }
        Ok(signature)
    }

    fn atomic_signature(&mut self) -> Parsed<Signature> {
        let start = self.span();
        if self.eat("(") {
            let inner = self.signature()?;
            self.close(")", start)?;
            return Ok(inner);
        }
        let kind = if self.eat("sig") {
            let specs = self.specs()?;
            self.close("end", start)?;
            SignatureKind::Body(specs)
        } else {
            SignatureKind::Named(self.upper("a signature")?)
        };
        Ok(Signature { kind, span: self.since(start) })
    }

    fn specs(&mut self) -> Parsed<Vec<Spec>> {
        let mut specs = Vec::new();
        loop {
            if self.eat("val") {
                specs.extend(self.separated("and", |parser| {
                    let name = parser.value_name("the name of a value")?;
                    parser.expect(":")?;
                    Ok(Spec::Value(name, parser.ty()?))
                })?);
            } else if self.eat("type") {
                specs.push(Spec::Types(self.type_bindings(true)?));
            } else if self.eat("exception") {
                specs.push(Spec::Exceptions(self.separated("and", Self::variant)?));
            } else if self.eat("include") {
                specs.push(Spec::Include(self.signature()?));
            } else if self.eat("structure") {
                specs.push(Spec::Structures(self.separated("and", Self::described_structure)?));
            } else if !self.eat(";") {
                return Ok(specs);
            }
        }
    }
}

fn constrained(structure: Structure, signature: Signature) -> Structure {
    let span = structure.span.to(signature.span);
    Structure { kind: StructureKind::Constrained(structure.into(), signature.into()), span }
}
