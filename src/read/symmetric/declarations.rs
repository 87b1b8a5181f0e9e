//! Sorts, partitions and variables, which may be used before they are declared.

use rustc_hash::FxHashMap;

use super::Terms;
use crate::hlnet::{BuildError, MAX_TERM_DEPTH, Net, Series, SortId, SortKind, Term};
use crate::read::references::{define, look_up, taken};
use crate::source::{ErrorKind, ReadError};
use crate::xml::{Element, Located};

#[derive(Clone, Copy)]
pub(super) enum SortState<'t> {
    Unread(Element<'t>),
    Reading,
    Read(SortId),
}

impl<'t> Terms<'t> {
    pub(super) fn declarations(&mut self, declarations: &[Element<'t>]) -> Result<(), ReadError> {
        let (mut sorts, mut variables, mut operators) = (Vec::new(), Vec::new(), Vec::new());
        for &declaration in declarations {
            match declaration.name() {
                "namedsort" | "partition" => {
                    define(&mut self.sorts, declaration, SortState::Unread(declaration))?;
                    sorts.push(declaration);
                }
                "variabledecl" => variables.push(declaration),
                "namedoperator" => operators.push(declaration),
                _ => return Err(declaration.unsupported()),
            }
        }
        // Constants are numbered in order of declaration, so no reference may pull a sort forward.
        let refers = |sort: Element<'_>| matches!(sort.name(), "productsort" | "usersort");
        sorts.sort_by_key(|sort| sort.children().any(refers));
        for sort in sorts {
            self.declared_sort(sort, "id", 0)?;
        }
        self.declare_variables(&variables)?;
        self.declare_operators(&operators)
    }

    fn declare_variables(&mut self, declarations: &[Element<'t>]) -> Result<(), ReadError> {
        let mut uses = FxHashMap::<&str, usize>::default();
        for declaration in declarations {
            let id = declaration.required("id")?;
            *uses.entry(id).or_default() += 1;
            if let Some(name) = declaration.attribute("name").filter(|&name| name != id) {
                *uses.entry(name).or_default() += 1;
            }
        }
        for &declaration in declarations {
            let sort = self.sort(declaration.only_child()?, None, 0)?;
            // Ids such as `V-x-pid` are generated. The name reads better, if it is unambiguous.
            let name =
                declaration.attribute("name").filter(|name| !name.is_empty() && uses[name] == 1);
            let variable =
                self.draft.builder.variable(name.unwrap_or(declaration.required("id")?), sort);
            self.draft
                .builder
                .identify_variable(variable, define(&mut self.variables, declaration, variable)?);
        }
        Ok(())
    }

    pub(super) fn declared_sort(
        &mut self,
        user: Element<'t>,
        attribute: &str,
        depth: usize,
    ) -> Result<SortId, ReadError> {
        let id = user.required(attribute)?;
        let declaration = match look_up(&self.sorts, user, attribute, "sort")? {
            SortState::Read(sort) => return Ok(sort),
            SortState::Reading => {
                return Err(user.invalid(&format!("the sort `{id}` contains itself")));
            }
            SortState::Unread(declaration) => declaration,
        };
        self.sorts.insert(id, SortState::Reading);
        let sort = match declaration.name() {
            "partition" => self.partition(declaration, depth + 1)?,
            _ => self.sort(declaration.only_child()?, Some(id), depth + 1)?,
        };
        self.sorts.insert(id, SortState::Read(sort));
        let name = declaration.attribute("name").map(|name| (sort, name.to_owned()));
        self.draft.builder.labels().sorts.extend(name);
        Ok(sort)
    }

    pub(super) fn sort(
        &mut self,
        element: Element<'t>,
        name: Option<&str>,
        depth: usize,
    ) -> Result<SortId, ReadError> {
        if depth > MAX_TERM_DEPTH {
            return Err(BuildError::too_deep()).at(element);
        }
        let kind = match element.name() {
            "cyclicenumeration" | "finiteenumeration" => return self.enumeration(element, name),
            "serialenumeration" => {
                element.allow(&["series"])?;
                let kind =
                    SortKind::Series(element.children().map(series).collect::<Result<_, _>>()?);
                return self.draft.builder.sort(name, kind).at(element);
            }
            "productsort" => {
                let parts = element.children().map(|part| self.sort(part, None, depth + 1));
                let kind = SortKind::Product(parts.collect::<Result<_, _>>()?);
                return self.draft.builder.sort(name, kind).at(element);
            }
            "usersort" => SortKind::Alias(self.declared_sort(element, "declaration", depth)?),
            "dot" => SortKind::Dot,
            "bool" => SortKind::Bool,
            "finiteintrange" => {
                let bound = |attribute| element.integer(element.required(attribute)?);
                SortKind::Range(bound("start")?, bound("end")?)
            }
            infinite
            @ ("natural" | "positive" | "integer" | "string" | "list" | "multisetsort") => {
                let message = format!("the sort `{infinite}` is infinite, and cannot be unfolded");
                return Err(element.error(ErrorKind::Unsupported, &message));
            }
            _ => return Err(element.unsupported()),
        };
        element.allow(&[])?;
        match (name, kind) {
            (None, SortKind::Alias(sort)) => Ok(sort),
            (None, SortKind::Dot) => Ok(SortId::DOT),
            (None, SortKind::Bool) => Ok(SortId::BOOL),
            (name, kind) => self.draft.builder.sort(name, kind).at(element),
        }
    }

    fn enumeration(
        &mut self,
        element: Element<'t>,
        name: Option<&str>,
    ) -> Result<SortId, ReadError> {
        element.allow(&["feconstant"])?;
        let ids =
            element.children().map(|constant| constant.allow(&[]).and(constant.required("id")));
        let sort =
            self.draft.builder.sort(name, SortKind::Enumeration(ids.collect::<Result<_, _>>()?));
        self.define_constants(sort.at(element)?, element.children())
    }

    fn partition(&mut self, partition: Element<'t>, depth: usize) -> Result<SortId, ReadError> {
        let (elements, sorts): (Vec<_>, Vec<_>) =
            partition.children().partition(|child| child.name() == "partitionelement");
        let [of] = sorts[..] else {
            return Err(partition.invalid("a partition needs exactly one sort"));
        };
        let of = self.sort(of, None, depth)?;
        let mut contents = Vec::new();
        for element in &elements {
            let members = element.children().map(|member| self.member(member, of));
            contents.push((element.required("id")?, members.collect::<Result<_, _>>()?));
        }
        let sort =
            self.draft.builder.partition(partition.required("id")?, of, contents).at(partition)?;
        self.define_constants(sort, elements.into_iter())
    }

    fn member(&mut self, element: Element<'t>, of: SortId) -> Result<u64, ReadError> {
        let mut term = self.term(element, 0)?;
        self.draft.builder.check(&mut term, of, false).at(element)?;
        append_constant(self.draft.net(), 0, &term)
            .ok_or_else(|| element.invalid("a member must be a constant or a tuple of constants"))
    }

    fn define_constants(
        &mut self,
        sort: SortId,
        mut constants: impl Iterator<Item = Element<'t>> + Clone,
    ) -> Result<SortId, ReadError> {
        self.draft.name_constants(sort, constants.clone());
        let duplicate = self.symbols.add_constants(self.draft.net(), sort).err();
        duplicate.and_then(|colour| constants.nth(colour)).map_or(Ok(sort), taken)
    }
}

fn series(element: Element<'_>) -> Result<Series, ReadError> {
    element.allow(&[])?;
    element.allow_attributes(&["prefix", "first", "last"])?;
    let numbers = match element.attribute("first").or(element.attribute("last")) {
        Some(_) => Some(element.natural("first")?..=element.natural("last")?),
        None => None,
    };
    Ok(Series { prefix: element.attribute("prefix").unwrap_or_default().to_owned(), numbers })
}

/// The number of the colour whose first components are numbered `prefix`, and the rest `term`.
fn append_constant(net: &Net, prefix: u64, term: &Term) -> Option<u64> {
    match term {
        Term::Constant(sort, colour) => Some(prefix * net[*sort].size + colour),
        Term::Tuple(parts) => {
            parts.iter().try_fold(prefix, |at, part| append_constant(net, at, part))
        }
        _ => None,
    }
}
