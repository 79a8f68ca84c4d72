//! Types, and the lists that give names a type: fields, parameters and bindings.

use super::beyond::Feature;
use super::lexer::Kind;
use super::parser::Parser;
use crate::error::{ErrorKind, Position};
use crate::memory::Span;
use crate::text::Parsed;
use crate::uppaal::syntax::{Declaration, DeclarationKind, Named, Type, TypeId, TypeKind};

impl Parser<'_, '_, '_> {
    fn type_node(&mut self, kind: TypeKind, at: Position) -> Parsed<TypeId> {
        Ok(TypeId(self.syntax.types.add(Type { kind, at })?))
    }

    /// Whether a type starts here that is not given by a name.
    pub fn is_at_built_in_type(&self) -> bool {
        match self.token.text {
            "const" | "int" | "bool" | "clock" | "chan" | "void" => true,
            "struct" => self.ahead(1).text == "{",
            "scalar" => self.ahead(1).text == "[" && !self.is_own_name(),
            "meta" | "urgent" | "broadcast" => !self.is_own_name() || self.is_before_type(),
            _ => false,
        }
    }

    fn is_before_type(&self) -> bool {
        matches!(self.ahead(1).text, "int" | "bool" | "struct" | "chan" | "broadcast")
    }

    /// A type as it stands before a name.
    pub fn base_type(&mut self) -> Parsed<TypeId> {
        self.nested(Self::prefixed_type)
    }

    fn prefixed_type(&mut self) -> Parsed<TypeId> {
        let at = self.token.at;
        if !self.is_at_built_in_type() {
            return self.named_type();
        }
        let kind = if self.eat("const") {
            TypeKind::Const(self.constant_type()?)
        } else if self.eat("meta") {
            return self.base_type();
        } else if self.eat("void") {
            TypeKind::Void
        } else if self.eat("bool") {
            TypeKind::Bool
        } else if self.eat("clock") {
            TypeKind::Clock
        } else if self.eat("int") {
            self.int_range()?
        } else if self.eat("scalar") {
            self.expect("[")?;
            let size = self.expression()?;
            self.expect("]")?;
            TypeKind::Scalar(size)
        } else if self.eat("struct") {
            TypeKind::Struct(self.fields()?)
        } else {
            self.channel_type()?
        };
        self.type_node(kind, at)
    }

    /// The type after `const`. A string is read as a number, and so its type as `int`.
    fn constant_type(&mut self) -> Parsed<TypeId> {
        let at = self.token.at;
        if !self.is_own_name() && self.eat("string") {
            return self.type_node(TypeKind::Int(None), at);
        }
        self.base_type()
    }

    fn named_type(&mut self) -> Parsed<TypeId> {
        if let Some(feature) = Feature::of_declaration(self.token.text)
            && !self.is_own_name()
        {
            return Err(match self.find_import() {
                Some(at) => self.refuse(at, Feature::ExternalFunctions),
                None => self.refuse(self.token.at, feature),
            });
        }
        if !self.is_name(self.token) {
            return Err(self.expected(format_args!("a type")));
        }
        self.require_new()?;
        let Named { name, at } = self.name()?;
        self.type_node(TypeKind::Name(name), at)
    }

    /// Where the rest of the text imports a library. Reals and strings are then most likely there
    /// for its sake, so it is the feature to name.
    #[cold]
    fn find_import(&self) -> Option<Position> {
        let (mut token, mut lexer) = (self.token, self.lexer);
        while token.kind != Kind::End {
            let next = lexer.token();
            if token.text == "import" && next.kind == Kind::String {
                return Some(token.at);
            }
            token = next;
        }
        None
    }

    fn int_range(&mut self) -> Parsed<TypeKind> {
        if !self.eat("[") {
            return Ok(TypeKind::Int(None));
        }
        let least = self.expression()?;
        self.expect(",")?;
        let greatest = self.expression()?;
        self.expect("]")?;
        Ok(TypeKind::Int(Some([least, greatest])))
    }

    fn channel_type(&mut self) -> Parsed<TypeKind> {
        let at = self.token.at;
        let urgent = self.eat("urgent");
        let broadcast = self.eat("broadcast");
        self.expect("chan")?;
        if self.is("(") {
            return Err(self.refuse(at, Feature::ValuePassing));
        }
        Ok(TypeKind::Channel { urgent, broadcast })
    }

    fn fields(&mut self) -> Parsed<Span> {
        self.require_new()?;
        self.expect("{")?;
        let mut fields = self.list();
        while !self.eat("}") {
            let base = self.base_type()?;
            loop {
                let (named, ty) = self.declarator(base)?;
                let kind = DeclarationKind::Variable { ty, value: None };
                fields.push(Declaration { named, kind })?;
                if !self.eat(",") {
                    break;
                }
            }
            self.end_list(";")?;
        }
        Ok(self.syntax.declarations.extend(&fields)?)
    }

    /// Takes the `const` of UPPAAL 3.x, which stands for `const int`.
    pub fn old_constant_type(&mut self) -> Parsed<Option<TypeId>> {
        let at = self.token.at;
        if !self.is_old() || !self.eat("const") {
            return Ok(None);
        }
        if self.is_at_built_in_type() {
            self.require_new()?;
        }
        let int = self.type_node(TypeKind::Int(None), at)?;
        self.type_node(TypeKind::Const(int), at).map(Some)
    }

    /// A name with the sizes after it, and the type that they make of `base`.
    pub fn declarator(&mut self, base: TypeId) -> Parsed<(Named, TypeId)> {
        Ok((self.name()?, self.dimensions(base)?))
    }

    fn dimensions(&mut self, base: TypeId) -> Parsed<TypeId> {
        let at = self.token.at;
        if !self.eat("[") {
            return Ok(base);
        }
        let element = |parser: &mut Self| {
            parser.expect("]")?;
            parser.nested(|parser| parser.dimensions(base))
        };
        let kind = if self.is_at_built_in_type() {
            TypeKind::Indexed { index: self.base_type()?, element: element(self)? }
        } else {
            TypeKind::Array { size: self.expression()?, element: element(self)? }
        };
        self.type_node(kind, at)
    }

    /// `name : type`, as in `select`, `for` and the quantifiers.
    pub fn binding(&mut self) -> Parsed<(Named, TypeId)> {
        let named = self.name()?;
        self.expect(":")?;
        Ok((named, self.base_type()?))
    }

    /// Parameters in parentheses.
    pub fn parameter_list(&mut self) -> Parsed<Span> {
        self.expect("(")?;
        let parameters = if self.is(")") { Span::default() } else { self.parameters()? };
        self.end_list(")")?;
        Ok(parameters)
    }

    /// One parameter or more.
    pub fn parameters(&mut self) -> Parsed<Span> {
        if self.is_old() {
            return self.old_parameters();
        }
        let mut parameters = self.list();
        loop {
            let base = self.base_type()?;
            let by_reference = self.eat("&");
            if self.is(",") || self.is(")") || self.is_at_end() {
                let message = format_args!("a parameter needs both a type and a name");
                return Err(self.fail(self.token.at, ErrorKind::Syntax, message));
            }
            let (named, ty) = self.declarator(base)?;
            let kind = DeclarationKind::Parameter { ty, by_reference };
            parameters.push(Declaration { named, kind })?;
            if !self.eat(",") {
                return Ok(self.syntax.declarations.extend(&parameters)?);
            }
        }
    }

    /// Groups such as `clock x, y; const k`. All but constants are passed by reference.
    fn old_parameters(&mut self) -> Parsed<Span> {
        let mut parameters = self.list();
        loop {
            let (base, by_reference) = match self.old_constant_type()? {
                Some(constant) => (constant, false),
                None => (self.base_type()?, true),
            };
            loop {
                if self.is("&") || self.is_at_built_in_type() {
                    self.require_new()?;
                }
                let (named, ty) = self.declarator(base)?;
                let kind = DeclarationKind::Parameter { ty, by_reference };
                parameters.push(Declaration { named, kind })?;
                if !self.eat(",") {
                    break;
                }
            }
            if !self.eat(";") {
                return Ok(self.syntax.declarations.extend(&parameters)?);
            }
        }
    }
}
