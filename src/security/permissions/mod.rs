//! Decides whether the user has a permission.

use super::Identity;
use crate::Reflect;
use crate::reflect::{Name, Value};

impl Identity {
    /// Whether the user may do `action` to `target`. The component `permissionResolver` decides,
    /// with its method `has_permission(target, action) -> bool`; with none, nobody may.
    pub async fn has_permission(&self, target: impl Reflect, action: &str) -> bool {
        let target = target.into_value();
        let asked = async {
            let resolver = self.0.variable(&Name::stored("permissionResolver")).await?;
            if resolver.is_null() || target.is_null() {
                return Ok(Value::Bool(false));
            }
            self.0.call(resolver, &Name::stored("hasPermission"), vec![target, action.into()]).await
        };
        let granted = asked.await.inspect_err(|error| {
            tracing::error!("the permission `{action}` is denied, because its check failed: {error}")
        });
        matches!(granted, Ok(Value::Bool(true)))
    }
}
