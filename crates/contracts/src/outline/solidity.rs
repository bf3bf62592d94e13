//! Outlines Solidity with tree-sitter's grammar, which reads every version of the language and recovers from errors.

use tree_sitter::{Node, Parser};

use super::{
    ArrayLength, DataLocation, Definition, DefinitionKind, Outline, Region, RegionKind, Shape, Type, TypeDefinition,
    Variable, is_word,
};

/// Syntax that nests deeper is not read, so that no source can overflow the stack.
const MAX_DEPTH: usize = 150;

struct Reader<'t> {
    text: &'t str,
    outline: Outline,
    /// The function, modifier or variable that is being read.
    current: Definition,
}

/// What surrounds a node in a definition.
#[derive(Clone, Copy, Default)]
struct Around {
    region: Option<usize>,
    scope_end: usize,
    is_assigned: bool,
    depth: usize,
}

pub(super) fn outline(text: &str) -> Outline {
    let mut reader = Reader { text, outline: Outline::default(), current: Definition::default() };
    let mut parser = Parser::new();
    if parser.set_language(&tree_sitter_solidity::LANGUAGE.into()).is_ok()
        && let Some(tree) = parser.parse(text, None)
    {
        reader.declarations(tree.root_node(), None, 0);
    }
    // A function in assembly is finished before the one around it.
    reader.outline.definitions.sort_by_key(|definition| definition.range.start);
    reader.outline
}

fn children(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk()).collect()
}

fn children_of_kind<'n>(node: Node<'n>, kind: &'static str) -> impl Iterator<Item = Node<'n>> {
    children(node).into_iter().filter(move |child| child.kind() == kind)
}

impl<'t> Reader<'t> {
    fn text_of(&self, node: Node<'_>) -> &'t str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    fn field(&self, node: Node<'_>, name: &str) -> &'t str {
        node.child_by_field_name(name).map_or("", |field| self.text_of(field))
    }

    fn first_word(&self, node: Node<'_>) -> &'t str {
        self.text_of(node).split(|it| !is_word(it)).next().unwrap_or_default()
    }

    fn declarations(&mut self, parent: Node<'_>, contract: Option<&str>, depth: usize) {
        for node in children(parent).into_iter().filter(|_| depth < MAX_DEPTH) {
            let name = self.field(node, "name");
            let members = || node.child_by_field_name("body").map(children).unwrap_or_default().into_iter();
            match node.kind() {
                "contract_declaration" | "library_declaration" | "interface_declaration" => {
                    let bases = children_of_kind(node, "inheritance_specifier")
                        .filter_map(|it| path(self.field(it, "ancestor")).pop());
                    self.add_type(name, None, Shape::Contract { bases: bases.collect() });
                    let definition = self.definition(node, DefinitionKind::Contract, name, Some(name));
                    self.outline.definitions.push(definition);
                    node.child_by_field_name("body").inspect(|&body| self.declarations(body, Some(name), depth + 1));
                }
                "struct_declaration" => {
                    let fields = members().filter(|it| it.kind() == "struct_member").map(|it| self.variable(it));
                    self.add_type(name, contract, Shape::Struct(fields.collect()));
                }
                "enum_declaration" => {
                    let values = members().filter(|it| it.kind() == "enum_value").map(|it| self.text_of(it).into());
                    self.add_type(name, contract, Shape::Enum(values.collect()));
                }
                "user_defined_type_definition" => {
                    let wrapped = children_of_kind(node, "primitive_type").map(|it| self.text_of(it)).collect();
                    self.add_type(name, contract, Shape::Value(wrapped));
                }
                "import_directive" => self.add_aliases(node),
                "state_variable_declaration" => {
                    let is_constant = node.children(&mut node.walk()).any(|it| it.kind() == "constant");
                    let kind = if is_constant { DefinitionKind::Constant } else { DefinitionKind::Variable };
                    self.member(node, kind, name, contract);
                }
                _ if node.child_by_field_name("body").is_none() && !node.is_error() => {}
                // Before 0.5, a constructor may have its contract's name.
                "function_definition" if Some(name) != contract => {
                    self.member(node, DefinitionKind::Function, name, contract);
                }
                "function_definition" | "constructor_definition" => {
                    self.member(node, DefinitionKind::Constructor, "constructor", contract);
                }
                "fallback_receive_definition" => {
                    let name = if self.first_word(node) == "receive" { "receive" } else { "fallback" };
                    self.member(node, DefinitionKind::Fallback, name, contract);
                }
                "modifier_definition" => self.member(node, DefinitionKind::Modifier, name, contract),
                _ => self.declarations(node, contract, depth + 1),
            }
        }
    }

    fn add_type(&mut self, name: &str, contract: Option<&str>, shape: Shape) {
        self.outline.types.push(TypeDefinition { name: name.into(), contract: contract.map(Into::into), shape });
    }

    fn add_aliases(&mut self, import: Node<'_>) {
        for alias in import.children_by_field_name("alias", &mut import.walk()) {
            let symbol = alias.prev_named_sibling().filter(|it| it.kind() == "identifier");
            self.outline.aliases.push((self.text_of(alias).into(), symbol.map(|it| self.text_of(it).into())));
        }
    }

    fn definition(&self, node: Node<'_>, kind: DefinitionKind, name: &str, contract: Option<&str>) -> Definition {
        Definition {
            kind,
            contract: contract.map(Into::into),
            name: name.into(),
            range: node.byte_range(),
            body_start: node.child_by_field_name("body").map_or(node.end_byte(), |body| body.start_byte()),
            ..Definition::default()
        }
    }

    fn member(&mut self, node: Node<'_>, kind: DefinitionKind, name: &str, contract: Option<&str>) {
        self.current = self.definition(node, kind, name, contract);
        self.current.parameters = self.parameters(node);
        self.current.results =
            node.child_by_field_name("return_type").map(|it| self.parameters(it)).unwrap_or_default();
        self.current.modifiers =
            children_of_kind(node, "modifier_invocation").map(|it| self.first_word(it).into()).collect();
        for child in children(node).into_iter().filter(|&child| Some(child) != node.child_by_field_name("name")) {
            self.visit(child, Around::default());
        }
        self.outline.definitions.push(std::mem::take(&mut self.current));
    }

    /// It is a function of its own, whose statements are not part of the assembly block's.
    fn yul_function(&mut self, node: Node<'_>, parts: &[Node<'_>], depth: usize) {
        let [name, .., body] = *parts else { return };
        let own = self.definition(node, DefinitionKind::Function, self.text_of(name), self.current.contract.as_deref());
        let outer = std::mem::replace(&mut self.current, Definition { body_start: body.start_byte(), ..own });
        self.visit(body, Around { depth, ..Around::default() });
        self.outline.definitions.push(std::mem::replace(&mut self.current, outer));
    }

    fn parameters(&self, list: Node<'_>) -> Vec<Variable> {
        children_of_kind(list, "parameter").map(|it| self.variable(it)).collect()
    }

    fn visit(&mut self, node: Node<'_>, mut around: Around) {
        around.depth += 1;
        if around.depth > MAX_DEPTH {
            return;
        }
        let (kind, parts) = (node.kind(), children(node));
        if kind == "yul_function_definition" {
            return self.yul_function(node, &parts, around.depth);
        }
        let bodies = bodies(node, &parts);
        if let Some(region) = self.region_kind(node, &parts, bodies.len()) {
            let head_end = bodies.first().map_or(node.end_byte(), Node::start_byte);
            around.region = Some(self.add_region(region, node, head_end, around.region));
        }
        match kind {
            "identifier" => {
                self.current.identifiers.push(node.byte_range());
                self.current.assigned.extend(around.is_assigned.then(|| node.byte_range()));
            }
            "function_body" | "block_statement" | "for_statement" => around.scope_end = node.end_byte(),
            "variable_declaration_statement" => {
                let tuple = children_of_kind(node, "variable_declaration_tuple").next().unwrap_or(node);
                self.declare(children_of_kind(tuple, "variable_declaration"), node.byte_range(), around.scope_end);
            }
            "try_statement" | "catch_clause" => {
                let body = node.child_by_field_name("body").unwrap_or(node);
                self.declare(
                    children_of_kind(node, "parameter"),
                    node.start_byte()..body.start_byte(),
                    body.end_byte(),
                );
            }
            "expression_statement" if self.first_word(node) == "_" => self.current.placeholders.push(node.start_byte()),
            _ => {}
        }
        let has_arms =
            !matches!(kind, "for_statement" | "while_statement" | "do_while_statement" | "yul_for_statement");
        for (index, &part) in parts.iter().enumerate() {
            let mut inner = around;
            inner.is_assigned = match kind {
                "assignment_expression" | "augmented_assignment_expression" => index == 0,
                "update_expression" | "assembly_statement" => true,
                "unary_expression" => self.first_word(node) == "delete",
                // A write to an element or a field leaves the variable, which is a pointer, as it was.
                "array_access" | "member_expression" => false,
                _ => around.is_assigned,
            };
            if has_arms && bodies.contains(&part) {
                inner.region = Some(self.add_region(RegionKind::Arm, part, part.end_byte(), around.region));
            }
            self.visit(part, inner);
        }
    }

    fn region_kind(&self, node: Node<'_>, parts: &[Node<'_>], bodies: usize) -> Option<RegionKind> {
        let parent = || node.parent().map_or("", |parent| parent.kind());
        Some(match node.kind() {
            // The three parts of a `for` header belong to the loop.
            "expression_statement" | "variable_declaration_statement" if parent() == "for_statement" => return None,
            "expression_statement" => match self.first_word(node) {
                "require" | "assert" => RegionKind::Check,
                "throw" | "revert" => RegionKind::Revert,
                "_" => return None,
                _ => RegionKind::Simple,
            },
            "variable_declaration_statement"
            | "return_statement"
            | "emit_statement"
            | "break_statement"
            | "continue_statement"
            | "yul_variable_declaration"
            | "yul_assignment"
            | "yul_leave"
            | "yul_break"
            | "yul_continue" => RegionKind::Simple,
            "yul_function_call" if matches!(parent(), "yul_block" | "assembly_statement") => {
                if self.first_word(node) == "revert" { RegionKind::Revert } else { RegionKind::Simple }
            }
            "revert_statement" => RegionKind::Revert,
            "assembly_statement" => RegionKind::Assembly,
            "for_statement" | "while_statement" | "do_while_statement" | "yul_for_statement" => RegionKind::Loop,
            "if_statement" | "yul_if_statement" => RegionKind::Choice { is_exhaustive: bodies > 1 },
            "try_statement" => RegionKind::Choice { is_exhaustive: true },
            "yul_switch_statement" => {
                let has_default = parts.last().and_then(Node::prev_sibling).is_some_and(|it| it.kind() == "default");
                RegionKind::Choice { is_exhaustive: has_default }
            }
            "ternary_expression" => RegionKind::Conditional,
            _ => return None,
        })
    }

    fn add_region(&mut self, kind: RegionKind, node: Node<'_>, head_end: usize, parent: Option<usize>) -> usize {
        let head_end = if kind == RegionKind::Assembly { node.start_byte() + "assembly".len() } else { head_end };
        self.outline.regions.push(Region {
            kind,
            range: node.byte_range(),
            head_end: head_end.min(node.end_byte()),
            parent,
        });
        self.outline.regions.len() - 1
    }

    fn declare<'n>(
        &mut self,
        nodes: impl Iterator<Item = Node<'n>>,
        declaration: std::ops::Range<usize>,
        scope_end: usize,
    ) {
        for node in nodes {
            let variable = Variable { declaration: declaration.clone(), scope_end, ..self.variable(node) };
            self.current.locals.push(variable);
        }
    }

    fn variable(&self, node: Node<'_>) -> Variable {
        let location = self.field(node, "location");
        Variable {
            name: self.field(node, "name").into(),
            ty: node.child_by_field_name("type").map_or(Type::Other, |ty| self.type_of(ty, 0)),
            type_text: self
                .field(node, "type")
                .split_whitespace()
                .chain(location.split_whitespace())
                .collect::<Vec<_>>()
                .join(" "),
            location: match location {
                "memory" => Some(DataLocation::Memory),
                "calldata" => Some(DataLocation::Calldata),
                "storage" => Some(DataLocation::Storage),
                _ => None,
            },
            declaration: node.byte_range(),
            scope_end: self.current.range.end,
        }
    }

    fn type_of(&self, node: Node<'_>, depth: usize) -> Type {
        let (text, parts) = (self.text_of(node), children(node));
        match (self.first_word(node), &parts[..]) {
            (_, [element, length @ ..])
                if text.ends_with(']') && element.kind() == "type_name" && depth < MAX_DEPTH =>
            {
                let length = length.first().map_or(ArrayLength::Dynamic, |&length| {
                    self.text_of(length).parse().map_or(ArrayLength::Computed, ArrayLength::Fixed)
                });
                Type::Array(Box::new(self.type_of(*element, depth + 1)), length)
            }
            ("function", _) => Type::Function {
                is_external: children_of_kind(node, "visibility").any(|it| self.text_of(it) == "external"),
            },
            (word, [only]) if only.kind() == "primitive_type" => Type::Elementary(word.into()),
            (_, [only]) if only.kind() == "user_defined_type" => Type::Named(path(text)),
            _ => Type::Other,
        }
    }
}

fn path(qualified_name: &str) -> Vec<String> {
    qualified_name.split('.').map(|name| name.trim().into()).collect()
}

/// The parts of a compound statement or a conditional that may or may not run.
fn bodies<'n>(node: Node<'n>, parts: &[Node<'n>]) -> Vec<Node<'n>> {
    let of_kinds =
        |kinds: &[&str]| parts.iter().copied().filter(|part| kinds.contains(&part.kind())).collect::<Vec<_>>();
    match node.kind() {
        "if_statement" | "for_statement" | "while_statement" | "do_while_statement" => of_kinds(&["statement"]),
        "try_statement" => of_kinds(&["block_statement", "catch_clause"]),
        "yul_if_statement" | "yul_switch_statement" | "yul_for_statement" => of_kinds(&["yul_block"]),
        "ternary_expression" => of_kinds(&["expression"]).into_iter().skip(1).collect(),
        _ => Vec::new(),
    }
}
