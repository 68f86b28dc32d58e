//! Sorts a module's functions by name. The copies of a generic function then lie together, where a
//! compressor finds what they share.

use std::convert::Infallible;
use std::error::Error;
use wasm_encoder::reencode::{self, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{
    CodeSectionReader, CustomSectionReader, FunctionSectionReader, KnownCustom, Name, Parser,
    Payload, TypeRef,
};

type Reencoded<T = ()> = Result<T, reencode::Error>;

struct Order {
    /// They come first, and keep their places.
    imported: u32,
    /// For each new place among the module's own functions, the old one.
    old_places: Vec<usize>,
    /// The reverse.
    new_places: Vec<u32>,
}

impl Order {
    fn of(module: &[u8]) -> Result<Self, Box<dyn Error>> {
        let (mut imported, mut names) = (0, Vec::new());
        for payload in Parser::new(0).parse_all(module) {
            match payload? {
                Payload::ImportSection(section) => {
                    for import in section.into_imports() {
                        imported += u32::from(matches!(import?.ty, TypeRef::Func(_)));
                    }
                }
                Payload::FunctionSection(section) => names = vec![""; section.count() as usize],
                Payload::CustomSection(section) => {
                    let KnownCustom::Name(parts) = section.as_known() else { continue };
                    for part in parts {
                        let Name::Function(functions) = part? else { continue };
                        for function in
                            functions.into_iter().flatten().filter(|it| it.index >= imported)
                        {
                            names[(function.index - imported) as usize] = function.name;
                        }
                    }
                }
                _ => {}
            }
        }
        let mut old_places = Vec::from_iter(0..names.len());
        old_places.sort_by_key(|&old| names[old]);
        let mut new_places = vec![0; names.len()];
        old_places.iter().zip(0..).for_each(|(&old, new)| new_places[old] = new);
        Ok(Self { imported, old_places, new_places })
    }

    fn sorted<T: Clone>(
        &self,
        items: impl IntoIterator<Item = wasmparser::Result<T>>,
    ) -> Reencoded<Vec<T>> {
        let items: Vec<T> = items.into_iter().collect::<Result<_, _>>()?;
        Ok(self.old_places.iter().map(|&old| items[old].clone()).collect())
    }
}

impl Reencode for Order {
    type Error = Infallible;

    fn function_index(&mut self, index: u32) -> Reencoded<u32> {
        let own = index.checked_sub(self.imported);
        Ok(own.map_or(index, |old| self.imported + self.new_places[old as usize]))
    }

    fn parse_function_section(
        &mut self,
        out: &mut FunctionSection,
        types: FunctionSectionReader<'_>,
    ) -> Reencoded {
        self.sorted(types)?.into_iter().for_each(|index| _ = out.function(index));
        Ok(())
    }

    fn parse_code_section(
        &mut self,
        out: &mut CodeSection,
        bodies: CodeSectionReader<'_>,
    ) -> Reencoded {
        self.sorted(bodies)?.into_iter().try_for_each(|body| self.parse_function_body(out, body))
    }

    fn parse_custom_section(
        &mut self,
        out: &mut Module,
        section: CustomSectionReader<'_>,
    ) -> Reencoded {
        if section.name() != "name" {
            out.section(&self.custom_section(section)?);
        }
        Ok(())
    }
}

/// The names themselves are left out.
pub fn by_name(module: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut sorted = Module::new();
    Order::of(module)?.parse_core_module(&mut sorted, Parser::new(0), module)?;
    Ok(sorted.finish())
}
