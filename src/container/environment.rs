//! Gives expressions their names and methods.

use futures_util::future::LocalBoxFuture;

use super::claims::Doing;
use super::class::Class;
use super::intercept::Body;
use super::{Call, Contexts, Scope};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Environment, Evaluator, Operand, Signature, Target};
use crate::reflect::{Name, Step, TypeInfo, Value, same};

impl Contexts {
    pub(crate) fn evaluator<'a>(&'a self, locals: &'a [(Name, Operand)]) -> Evaluator<'a> {
        Evaluator { environment: self, locals }
    }

    pub(super) fn class_of(&self, value: &Operand) -> Option<&Class> {
        self.container().classes.get(&value.object().ty().info()?.id)
    }

    /// Calls a method, private or not, through its interceptors.
    pub(crate) fn call<'a>(
        &'a self,
        target: Operand,
        name: &'a Name,
        arguments: Vec<Value>,
    ) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let fail = |what: String| Error::new(ErrorKind::Expression, what);
            let found = self.class_of(&target).and_then(|class| Some((class, class.methods.get(name)?)));
            let (class, method) =
                found.ok_or_else(|| fail(format!("{} has no method `{name}`", target.value().kind())))?;
            let (takes, given) = (method.spec.arguments, arguments.len());
            let may_omit = given > 0 || class.info.is_built_in();
            // After the first argument, those at the end that are an `Option` may be left out.
            let is_optional = |at: usize| may_omit && matches!((takes[at].ty)(), crate::reflect::Type::Option(_));
            if takes.len() < given || !(given..takes.len()).all(is_optional) {
                return Err(fail(format!("`{name}` takes {} argument(s), but was given {given}", takes.len())));
            }
            let converted = takes.iter().zip(arguments.into_iter().chain(std::iter::repeat(Value::Null))).map(
                |(parameter, value)| {
                    (parameter.ty)()
                        .coerce(value)
                        .map_err(|error| fail(format!("the argument `{}` of `{name}`: {error}", parameter.name)))
                },
            );
            let mut call = Call::new(self, class, Body::Method(method), target, converted.collect::<Result<_>>()?);
            call.shorten()?;
            crate::diagnostic::traced(&method.spec.place, call.proceed()).await
        })
    }

    async fn assign_to(&self, target: Target, value: Value) -> Result<()> {
        match target {
            Target::Setter { base, method, .. } => self.call(base, &method, vec![value]).await.map(drop),
            Target::Variable { found, .. } if !found.path.is_empty() => self.modify(found, value).await,
            Target::Variable { name, found } => {
                let value = if value.is_null() { value } else { found.object().ty().coerce(value)? };
                match found.origin {
                    Some(_) => self.replace(found, value).await,
                    None => self.bind(&self.origin(Scope::Event, name)?, value).await,
                }
            }
            Target::Part { base, step, ty, .. } => {
                match (self.class_of(&base).filter(|class| !class.access.is_empty()), &step) {
                    (Some(class), Step::Field(index)) => {
                        Call::new(self, class, Body::Write(*index), base, vec![ty.coerce(value)?])
                            .proceed()
                            .await
                            .map(drop)
                    }
                    _ => self.modify(base.at(step), ty.coerce(value)?).await,
                }
            }
        }
    }
}

impl Environment for Contexts {
    fn variable<'a>(&'a self, name: &'a Name) -> LocalBoxFuture<'a, Result<Operand>> {
        Box::pin(Contexts::variable(self, name))
    }

    fn signature(&self, owner: &TypeInfo, method: &Name) -> Option<&Signature> {
        let method = self.container().classes.get(&owner.id)?.methods.get(method)?;
        method.spec.exposed.then_some(&method.signature)
    }

    fn method_names(&self, owner: &TypeInfo) -> Vec<String> {
        let class = self.container().classes.get(&owner.id);
        class.into_iter().flat_map(Class::exposed).map(|method| method.spec.name.to_owned()).collect()
    }

    fn call<'a>(
        &'a self,
        target: Operand,
        method: &'a Name,
        arguments: Vec<Value>,
    ) -> LocalBoxFuture<'a, Result<Value>> {
        Contexts::call(self, target, method, arguments)
    }

    fn get<'a>(&'a self, target: Operand, getter: &'a Name) -> LocalBoxFuture<'a, Result<Operand>> {
        Box::pin(self.get_from(target, getter))
    }

    fn function<'a>(&'a self, name: &'a Name, arguments: Vec<Value>) -> LocalBoxFuture<'a, Result<Value>> {
        match self.container().functions.get(name) {
            Some(function) => function(self.clone(), arguments),
            None => {
                Box::pin(
                    async move { Err(Error::new(ErrorKind::Expression, format!("there is no function `{name}`"))) },
                )
            }
        }
    }

    fn field(&self, owner: Operand, index: usize) -> LocalBoxFuture<'_, Result<Operand>> {
        Box::pin(async move {
            let Some(class) = self.class_of(&owner).filter(|class| !class.access.is_empty()) else {
                return Ok(owner.at(Step::Field(index)));
            };
            // A restriction may read the very component that it guards.
            if self.is_doing(|doing| matches!(doing, Doing::Reading(id) if *id == class.info.id)) {
                return Ok(owner.at(Step::Field(index)));
            }
            let mut call = Call::new(self, class, Body::Read(index), owner.clone(), Vec::new());
            let read = self.within(Doing::Reading(class.info.id), call.proceed()).await?;
            let field = owner.at(Step::Field(index));
            Ok(if same(field.object(), &read) { field } else { read.into() })
        })
    }

    fn assign(&self, target: Target, value: Value) -> LocalBoxFuture<'_, Result<()>> {
        Box::pin(self.assign_to(target, value))
    }
}
