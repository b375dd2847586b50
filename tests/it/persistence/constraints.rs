//! Constraints on an entity's fields, which every write checks.

use chrono::Days;
use seam::testing::TestApp;
use seam::{Clock, ErrorKind, Reflect, Scope, Value};

use super::library::{create_table, work};
use crate::kit::{Evaluate, app};

mod member {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, seam::Reflect)]
    #[sea_orm(table_name = "member")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        #[constraint(not_null)]
        pub last_name: Option<String>,
        #[constraint(length(min = 2, max = 3))]
        pub initials: Option<String>,
        #[constraint(size(min = 1, max = 2))]
        pub key: Option<Vec<u8>>,
        #[constraint(min = 0)]
        pub loans: Option<i32>,
        #[constraint(max = 9.5)]
        pub fine: Option<f64>,
        #[constraint(range(min = 6, max = 120))]
        pub age: Option<i32>,
        #[constraint(pattern = r"\d{4}|none", message = "{0} is four digits.")]
        #[reflect(label = "PIN")]
        pub pin: Option<String>,
        #[constraint(email)]
        pub mail: Option<String>,
        #[constraint(past)]
        pub born: Option<Date>,
        #[constraint(future)]
        pub expires: Option<Date>,
        #[constraint(assert_true)]
        pub agreed: Option<bool>,
        #[constraint(assert_false)]
        pub banned: Option<bool>,
        #[constraint(custom = even)]
        pub gloves: Option<i32>,
    }

    fn even(count: &i32) -> Result<(), String> {
        if count % 2 == 0 { Ok(()) } else { Err(format!("{count} #{{1}} is odd.")) }
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

#[actix_web::test]
async fn bounds_are_inclusive_and_only_not_null_refuses_null() {
    let app = TestApp::start(app(module_path!())).await;
    work(&app, async |contexts, db| {
        create_table(db, member::Entity).await?;
        let today = contexts.component::<dyn Clock>()?.today();
        let (yesterday, tomorrow) = (today - Days::new(1), today + Days::new(1));
        let bytes = |count| vec![0u8; count].into_value();
        let cases: [(&str, Vec<Value>, Vec<Value>, &str); 13] = [
            ("lastName", vec!["a".into()], vec![Value::Null, "".into()], "Last name is required."),
            (
                "initials",
                vec!["ab".into(), "äöü".into()],
                vec!["a".into(), "abcd".into()],
                "Initials must have 2 to 3 characters.",
            ),
            ("key", vec![bytes(1), bytes(2)], vec![bytes(0), bytes(3)], "Key must have 1 to 2 items."),
            ("loans", vec![0.into()], vec![(-1).into()], "Loans must be at least 0."),
            ("fine", vec![9.5.into(), (-1e300).into()], vec![9.51.into(), 1e300.into()], "Fine must be at most 9.5."),
            ("age", vec![6.into(), 120.into()], vec![5.into(), 121.into()], "Age must be between 6 and 120."),
            ("pin", vec!["0123".into(), "none".into()], vec!["01234".into(), "0123\n".into()], "PIN is four digits."),
            (
                "mail",
                vec!["a.b+c@example.org".into()],
                vec!["a".into(), "a@b@c".into(), "a b@c".into()],
                "Mail must be an email address.",
            ),
            ("born", vec![yesterday.into()], vec![today.into(), tomorrow.into()], "Born must be in the past."),
            ("expires", vec![tomorrow.into()], vec![today.into(), yesterday.into()], "Expires must be in the future."),
            ("agreed", vec![true.into()], vec![false.into()], "Agreed must be ticked."),
            ("banned", vec![false.into()], vec![true.into()], "Banned must not be ticked."),
            ("gloves", vec![2.into()], vec![3.into()], "3 #{1} is odd."),
        ];
        let mut saved = member::Model { last_name: Some("Ng".into()), ..Default::default() };
        db.persist(&mut saved).await?;
        for (field, good, bad, message) in cases {
            let with = async |value: Value| {
                contexts.set(Scope::Event, "member", saved.clone()).await?;
                contexts.assign(&format!("#{{member.{field}}}"), value).await?;
                contexts.lookup::<member::Model>("member").await
            };
            for value in good {
                db.save(&mut with(value).await?).await?;
            }
            for value in bad {
                let mut changed = with(value).await?;
                let on_insert = db.persist(&mut member::Model { id: 0, ..changed.clone() }).await.expect_err(field);
                for error in [on_insert, db.save(&mut changed).await.expect_err(field)] {
                    assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::Validation, message));
                }
            }
        }
        Ok(())
    })
    .await;
}
