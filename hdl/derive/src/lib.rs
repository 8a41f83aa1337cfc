//! `#[derive(Parts)]`, for use inside `eyebox-hdl` only. Its module `step` has the trait.

use proc_macro::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, parse_macro_input};

/// Lets the simulator visit each field of a block.
#[proc_macro_derive(Parts)]
pub fn derive_parts(input: TokenStream) -> TokenStream {
    let DeriveInput { ident, generics, data, .. } = parse_macro_input!(input as DeriveInput);
    let Data::Struct(block) = data else {
        return Error::new(ident.span(), "a block must be a struct").into_compile_error().into();
    };
    let fields = block.fields.members();
    let (parameters, arguments, bounds) = generics.split_for_impl();
    quote! {
        impl #parameters crate::step::Parts for #ident #arguments #bounds {
            #[inline(always)]
            fn step_parts(&mut self, phase: crate::step::Phase) -> bool {
                #(crate::step::Part::step(&mut self.#fields, phase))|*
            }
        }
    }
    .into()
}
