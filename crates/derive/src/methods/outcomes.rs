//! The texts that a method can return, so that the check can find a rule for one that it cannot.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Block, Expr, ExprLit, Lit, Stmt};

/// `None` unless every result is a string literal, or nothing.
pub fn of(body: &Block) -> Option<Vec<String>> {
    let mut found = Vec::new();
    tail(body, &mut found)?;
    returns(body.to_token_stream(), &mut found)?;
    Some(found)
}

fn tail(block: &Block, found: &mut Vec<String>) -> Option<()> {
    match block.stmts.last()? {
        Stmt::Expr(last, None) | Stmt::Expr(last @ Expr::Return(_), _) => result(last, found),
        _ => None,
    }
}

fn result(expression: &Expr, found: &mut Vec<String>) -> Option<()> {
    match expression {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => found.push(text.value()),
        Expr::Return(_) => {}
        Expr::Path(path) if path.path.is_ident("None") => {}
        Expr::Block(inner) => tail(&inner.block, found)?,
        Expr::If(choice) => {
            tail(&choice.then_branch, found)?;
            result(&choice.else_branch.as_ref()?.1, found)?;
        }
        Expr::Match(choice) => choice.arms.iter().try_for_each(|arm| result(&arm.body, found))?,
        Expr::Call(call) => match call.func.to_token_stream().to_string().as_str() {
            "Err" => {}
            "Ok" | "Some" | "String :: from" => result(call.args.first()?, found)?,
            _ => return None,
        },
        Expr::MethodCall(call) => match call.method.to_string().as_str() {
            "into" | "to_owned" | "to_string" => result(&call.receiver, found)?,
            "then_some" => result(call.args.first()?, found)?,
            _ => return None,
        },
        _ => return None,
    }
    Some(())
}

/// Follows every `return`, those in closures and macros too.
fn returns(tokens: TokenStream, found: &mut Vec<String>) -> Option<()> {
    let mut rest = tokens.into_iter();
    while let Some(token) = rest.next() {
        match token {
            TokenTree::Group(group) => returns(group.stream(), found)?,
            TokenTree::Ident(word) if word == "return" => {
                let goes_on =
                    |token: &TokenTree| !matches!(token, TokenTree::Punct(end) if ";,".contains(end.as_char()));
                result(&syn::parse2(rest.clone().take_while(goes_on).collect()).ok()?, found)?;
            }
            _ => {}
        }
    }
    Some(())
}
