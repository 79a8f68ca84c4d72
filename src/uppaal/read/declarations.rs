//! Declarations, in a function, in a template and at the top level, and the `system` line.

use super::beyond::Feature;
use super::lexer::{Kind, Token};
use super::parser::Parser;
use crate::error::ErrorKind;
use crate::memory::{List, Span};
use crate::text::Parsed;
use crate::uppaal::syntax::{
    Declaration, DeclarationKind, ExpressionId, Named, Ranked, SavedQuery, TypeId,
};

type Declarations<'m> = List<'m, Declaration>;

impl<'m> Parser<'_, 'm, '_> {
    /// A declaration of variables or of types, through its `;`.
    #[inline(never)]
    pub fn data_declaration(&mut self, out: &mut Declarations<'m>) -> Parsed<()> {
        if self.eat("typedef") {
            return self.typedefs(out);
        }
        let base = self.base_type()?;
        self.variables(base, out)
    }

    /// A declaration in a template: one of data, or a function.
    pub fn declaration(&mut self, out: &mut Declarations<'m>) -> Parsed<()> {
        if self.eat(";") {
            return Ok(());
        }
        if self.is("typedef") {
            return self.data_declaration(out);
        }
        if let Some(constant) = self.old_constant_type()? {
            return self.old_constants(constant, out);
        }
        let base = self.base_type()?;
        if self.ahead(1).text == "(" {
            return Ok(out.push(self.function(base)?)?);
        }
        self.variables(base, out)
    }

    fn typedefs(&mut self, out: &mut Declarations<'m>) -> Parsed<()> {
        self.require_new()?;
        let base = self.base_type()?;
        loop {
            let (named, ty) = self.declarator(base)?;
            out.push(Declaration { named, kind: DeclarationKind::Typedef(ty) })?;
            if !self.eat(",") {
                return self.end_list(";");
            }
        }
    }

    fn variables(&mut self, base: TypeId, out: &mut Declarations<'m>) -> Parsed<()> {
        loop {
            let (named, ty) = self.declarator(base)?;
            let has_value = self.eat("=") || self.eat(":=");
            let value = if has_value { Some(self.initialiser()?.id) } else { None };
            out.push(Declaration { named, kind: DeclarationKind::Variable { ty, value } })?;
            if !self.eat(",") {
                return self.end_list(";");
            }
        }
    }

    /// The rest of `const low 2, high 5;`.
    fn old_constants(&mut self, base: TypeId, out: &mut Declarations<'m>) -> Parsed<()> {
        loop {
            let (named, ty) = self.declarator(base)?;
            let value = Some(self.initialiser()?.id);
            out.push(Declaration { named, kind: DeclarationKind::Variable { ty, value } })?;
            if !self.eat(",") {
                return self.end_list(";");
            }
        }
    }

    fn function(&mut self, result: TypeId) -> Parsed<Declaration> {
        self.require_new()?;
        if Feature::is_hook(self.token.text) {
            return Err(self.refuse(self.token.at, Feature::Hooks));
        }
        let named = self.name()?;
        let parameters = self.parameter_list()?;
        let body = self.block()?;
        Ok(Declaration { named, kind: DeclarationKind::Function { result, parameters, body } })
    }

    /// Everything up to the end of the text, at the top level.
    pub fn globals(&mut self) -> Parsed<()> {
        let mut declared = self.list();
        while !self.is_at_end() {
            if !self.syntax.system.is_empty() {
                self.trailer()?;
            } else if self.eat("system") {
                self.syntax.system = self.ranking(Self::process_name)?;
            } else {
                self.global(&mut declared)?;
            }
        }
        self.syntax.globals.extend(&declared)?;
        Ok(())
    }

    fn global(&mut self, out: &mut Declarations<'m>) -> Parsed<()> {
        let second = self.ahead(1);
        let declaration = match (self.token.text, second.text) {
            ("process", _) if second.kind == Kind::Word => self.process()?,
            ("chan", "priority") if self.ahead(2).kind == Kind::Word => {
                self.channel_priorities()?
            }
            (_, "=" | ":=" | "(") if self.is_name(self.token) => self.instance()?,
            ("query", "{") => return self.trailer(),
            _ => return self.declaration(out),
        };
        Ok(out.push(declaration)?)
    }

    fn instance(&mut self) -> Parsed<Declaration> {
        let named = self.name()?;
        let parameters = if self.is("(") { self.parameter_list()? } else { Span::default() };
        if !self.eat(":=") {
            self.expect("=")?;
        }
        if !self.is_name(self.token) {
            let message = format_args!("expected a template: a statement belongs in a function");
            return Err(self.fail(self.token.at, ErrorKind::Syntax, message));
        }
        let template = self.name()?;
        self.expect("(")?;
        let arguments = self.arguments()?;
        self.expect(";")?;
        let kind = DeclarationKind::Instance { parameters, template, arguments };
        Ok(Declaration { named, kind })
    }

    fn channel_priorities(&mut self) -> Parsed<Declaration> {
        let named = Named { name: self.symbol("")?, at: self.token.at };
        self.expect("chan")?;
        self.expect("priority")?;
        let ranking = self.ranking(|parser| {
            if parser.eat("default") { Ok(None) } else { Ok(Some(parser.postfixed()?.id)) }
        })?;
        Ok(Declaration { named, kind: DeclarationKind::ChannelPriorities(ranking) })
    }

    fn process_name(&mut self) -> Parsed<Option<ExpressionId>> {
        let named = self.name()?;
        if self.is("(") {
            let message = format_args!(
                "the `system` line takes only names; give arguments before it, as in `Q = P(1);`"
            );
            return Err(self.fail(self.token.at, ErrorKind::Syntax, message));
        }
        self.name_node(named).map(Some)
    }

    /// Items with `,` or `<` between them, through the `;`.
    fn ranking(&mut self, item: fn(&mut Self) -> Parsed<Option<ExpressionId>>) -> Parsed<Span> {
        let (start, mut level) = (self.syntax.ranked.count(), 0);
        loop {
            let item = item(self)?;
            self.syntax.ranked.push(Ranked { item, level })?;
            if self.eat("<") {
                level += 1;
            } else if !self.eat(",") {
                self.end_list(";")?;
                return Ok(Span { start, end: self.syntax.ranked.count() });
            }
        }
    }

    /// What may follow the `system` line. Progress measures and Gantt charts change no answer.
    fn trailer(&mut self) -> Parsed<()> {
        let (word, at) = (self.token.text, self.token.at);
        match word {
            ";" => return self.expect(";"),
            "IO" => return Err(self.refuse(at, Feature::InputOutput)),
            "progress" | "gantt" | "query" => self.advance(),
            _ => return Err(self.expected(format_args!("nothing more after the `system` line"))),
        }
        self.expect("{")?;
        let first = self.token;
        self.skip_to("}")?;
        if word == "query" {
            self.save_query(first)?;
        }
        self.expect("}")
    }

    /// Keeps the tokens that were taken from `first` on as a query, if there are any.
    pub fn save_query(&mut self, first: Token<'_>) -> Parsed<()> {
        if first.start < self.token.start {
            let text = self.symbol(self.lexer.between(first.start, self.taken))?;
            self.syntax.queries.push(SavedQuery { text, at: first.at })?;
        }
        Ok(())
    }
}
