//! The texts that a method can return, so that the check can find a rule for one that it cannot,
//! and a view id among them that names no view.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Block, Expr, ExprLit, Lit, Stmt};

#[derive(Default)]
pub struct Outcomes {
    /// The results that are string literals.
    pub texts: Vec<String>,
    /// Whether any result is neither one of those nor nothing.
    pub has_others: bool,
}

pub fn of(body: &Block) -> Outcomes {
    let mut found = Outcomes::default();
    found.tail(body);
    found.returns(body.to_token_stream());
    found
}

impl Outcomes {
    fn tail(&mut self, block: &Block) {
        self.maybe(match block.stmts.last() {
            Some(Stmt::Expr(last, None) | Stmt::Expr(last @ Expr::Return(_), _)) => Some(last),
            _ => None,
        });
    }

    fn maybe(&mut self, expression: Option<&Expr>) {
        match expression {
            Some(expression) => self.result(expression),
            None => self.has_others = true,
        }
    }

    fn result(&mut self, expression: &Expr) {
        match expression {
            Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => self.texts.push(text.value()),
            Expr::Return(_) => {}
            Expr::Path(path) if path.path.is_ident("None") => {}
            Expr::Block(inner) => self.tail(&inner.block),
            Expr::If(choice) => {
                self.tail(&choice.then_branch);
                self.maybe(choice.else_branch.as_ref().map(|(_, otherwise)| &**otherwise));
            }
            Expr::Match(choice) => choice.arms.iter().for_each(|arm| self.result(&arm.body)),
            Expr::Call(call) => match call.func.to_token_stream().to_string().as_str() {
                "Err" => {}
                "Ok" | "Some" | "String :: from" | "Value :: from" => self.maybe(call.args.first()),
                _ => self.has_others = true,
            },
            Expr::MethodCall(call) => match call.method.to_string().as_str() {
                "into" | "to_owned" | "to_string" => self.result(&call.receiver),
                "then_some" => self.maybe(call.args.first()),
                _ => self.has_others = true,
            },
            _ => self.has_others = true,
        }
    }

    /// Follows every `return`, those in closures and macros too.
    fn returns(&mut self, tokens: TokenStream) {
        let mut rest = tokens.into_iter();
        while let Some(token) = rest.next() {
            match token {
                TokenTree::Group(group) => self.returns(group.stream()),
                TokenTree::Ident(word) if word == "return" => {
                    let goes_on =
                        |token: &TokenTree| !matches!(token, TokenTree::Punct(end) if ";,".contains(end.as_char()));
                    self.maybe(syn::parse2::<Expr>(rest.clone().take_while(goes_on).collect()).ok().as_ref());
                }
                _ => {}
            }
        }
    }
}
