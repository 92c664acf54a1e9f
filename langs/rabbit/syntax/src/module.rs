//! Analyses and signatures.

use crate::lexer::Kind;
use crate::parser::{Cursor, Parsed, Parser};
use crate::{
    Analysis, AnalysisKind, Declaration, Ident, Phrase, Program, Signature, Sort, Spec,
    TopDeclaration,
};

impl Parser<'_> {
    pub(crate) fn program(&mut self) -> Parsed<Program> {
        let mut declarations = Vec::new();
        while *self.kind() != Kind::End {
            declarations.push(self.top_declaration()?);
        }
        Ok(Program { declarations })
    }

    pub(crate) fn phrase(&mut self) -> Parsed<Phrase> {
        if matches!(self.text(), "analysis" | "signature") {
            return self.program().map(Phrase::Program);
        }
        let declarations = self.declarations()?;
        match declarations.is_empty() && *self.kind() != Kind::End {
            true => self.expression().map(Phrase::Expression),
            false => Ok(Phrase::Declarations(declarations)),
        }
    }

    fn declarations(&mut self) -> Parsed<Vec<Declaration>> {
        std::iter::from_fn(|| self.declaration().transpose()).collect()
    }

    fn top_declaration(&mut self) -> Parsed<TopDeclaration> {
        if self.eat("signature") {
            let name = self.name("the name of a signature")?;
            self.expect("=")?;
            return Ok(TopDeclaration::Signature(name, self.signature()?));
        }
        if !self.eat("analysis") {
            let mut error = self.expected("`analysis` or `signature`");
            error.help.get_or_insert("declarations stand in `analysis A = ana ... end`".to_owned());
            return Err(error);
        }
        let name = self.new_analysis()?;
        let parameter = |parser: &mut Self| {
            let name = parser.new_analysis()?;
            parser.expect(":")?;
            Ok((name, parser.signature()?))
        };
        let parameters =
            if self.text() == "(" { self.row(["(", ")"], parameter)? } else { Vec::new() };
        self.expect("=")?;
        Ok(TopDeclaration::Analysis(name, parameters, self.analysis()?))
    }

    fn new_analysis(&mut self) -> Parsed<Ident> {
        self.analyses.insert(self.text());
        self.name("the name of an analysis")
    }

    fn analysis(&mut self) -> Parsed<Analysis> {
        let start = self.span();
        let kind = if self.eat("ana") {
            let declarations = self.declarations()?;
            if !self.eat("end") {
                let error = self.expected("a declaration or `end`");
                let is_cut = matches!(self.text(), "" | "analysis" | "signature");
                return Err(if is_cut {
                    error.label(start, "this `ana` needs its `end`").into()
                } else {
                    error
                });
            }
            AnalysisKind::Body(declarations)
        } else {
            let name = self.name("`ana` or the name of an analysis")?;
            if self.text() == "(" {
                AnalysisKind::Apply(
                    name,
                    self.row(["(", ")"], |parser| parser.nested(Self::analysis))?,
                )
            } else {
                AnalysisKind::Named(name)
            }
        };
        Ok(Analysis { kind, span: self.since(start) })
    }

    fn signature(&mut self) -> Parsed<Signature> {
        let start = self.span();
        if !self.eat("sig") {
            return Ok(Signature::Named(self.name("`sig` or the name of a signature")?));
        }
        let mut specs = Vec::new();
        loop {
            let form = match self.text() {
                _ if let Some(sort) = self.sort() => {
                    specs.extend(self.separated(",", |parser| parser.domain_spec(sort))?);
                    continue;
                }
                "val" => Spec::Value,
                "eqn" => Spec::Equation,
                "query" => Spec::Query,
                _ => return self.close("end", start).map(|()| Signature::Body(specs)),
            };
            self.advance();
            let name = self.name("a name")?;
            self.expect(":")?;
            specs.push(form(name, self.ty()?));
        }
    }

    fn domain_spec(&mut self, sort: Sort) -> Parsed<Spec> {
        let name = self.name("the name of a set or a lattice")?;
        if self.eat("=") {
            return Ok(Spec::Defined(sort, name, self.domain()?));
        }
        let kind = self.mark();
        if self.eat(":") {
            let help = "the kinds are syntree, index, integer, power, sum, product and arrow";
            return Err(self.expected("a kind").help(help).into());
        }
        Ok(Spec::Abstract(sort, name, kind))
    }
}
