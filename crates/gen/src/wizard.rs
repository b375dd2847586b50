//! `new-wizard`: a conversation of several steps that ends in a review and one confirmation.

use clap::{Arg, ArgMatches, Command};
use serde::Serialize;
use serde_json::json;

use crate::cli;
use crate::component::{self, Naming};
use crate::error::{Error, Result};
use crate::names::{self, Spellings};
use crate::plan::Plan;
use crate::project::Project;
use crate::template::template;

const MOST_STEPS: usize = 30;
/// A last step of one of these names is the review. After any other, one is added.
const REVIEWS: [&str; 5] = ["confirm", "confirmation", "overview", "review", "summary"];
/// The component's own members, beside which each step has a field.
const MEMBERS: [&str; 7] = ["cancel", "complete", "completed", "confirm", "guard", "reopen", "start"];

#[derive(Serialize)]
struct Step {
    #[serde(flatten)]
    name: Spellings,
    number: usize,
    view: String,
    /// The views beside it; empty if there is none.
    previous: String,
    next: String,
}

pub fn command() -> Command {
    let steps =
        "Its pages in order. Unless the last is review, confirm or summary, a review is added [default: details]";
    let examples = "seam-gen new-wizard checkout address payment review\nseam-gen new-wizard signup account profile";
    cli::generator("new-wizard", "Write a flow of several steps, with Back, a review and its tests", examples).args([
        Arg::new("name").value_name("COMPONENT").help("[default: wizard]"),
        Arg::new("steps").value_name("STEP").num_args(0..).help(steps),
    ])
}

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let (name, written) = match cli::text(arguments, "name") {
        Some(name) => (name.to_owned(), arguments.get_many("steps").into_iter().flatten().cloned().collect()),
        None => {
            let name = cli::ask("Component name", "wizard")?;
            (name, cli::ask("Steps", "details review")?.split_whitespace().map(String::from).collect::<Vec<_>>())
        }
    };
    let (names, fault) = step_names(&written);
    let listed = names.iter().map(|step| &*step.camel).collect::<Vec<_>>().join(" ");
    let name = component::checked(&project, &name, |other| format!("new-wizard {other} {listed}"))?;
    if let Some(fault) = fault {
        return Err(Error::new(fault).hint(format!("this works: seam-gen new-wizard {} {listed}", name.camel)));
    }
    let is_taken =
        names::is_prelude_type(&name.pascal) || names.iter().any(|it| it.pascal.clone() + "Input" == name.pascal);
    let type_name = name.pascal.clone() + if is_taken { "Wizard" } else { "" };
    let naming = Naming { type_name, method: name.clone(), page: name.camel.clone(), name };
    let (name, page) = (&naming.name, &naming.page);

    let view = |index: usize| names.get(index).map(|step| format!("/{page}/{}", step.camel)).unwrap_or_default();
    let step = |(index, name): (usize, &Spellings)| Step {
        name: name.clone(),
        number: index + 1,
        view: view(index),
        previous: index.checked_sub(1).map(view).unwrap_or_default(),
        next: view(index + 1),
    };
    let steps: Vec<Step> = names.iter().enumerate().map(step).collect();
    let (inputs, review) = (&steps[..steps.len() - 1], steps.last());
    let mut values = json!({
        "name": name, "type_name": naming.type_name, "page": page, "steps": steps, "inputs": inputs, "review": review,
    });

    let mut plan = Plan::new(&project, "new-wizard");
    naming.plan_component(&mut plan, template!("wizard/component.rs.tera").render(&values)?);
    plan.file(format!("pages/{page}.xml"), template!("wizard/pages.xml.tera").render(&values)?);
    plan.file(format!("templates/{page}.html"), template!("wizard/start.html.tera").render(&values)?);
    plan.file(format!("templates/{page}/_progress.html"), template!("wizard/progress.html.tera").render(&values)?);
    plan.test(&name.snake, template!("wizard/test.rs.tera").render(&values)?);
    plan.renew(&format!("templates/{page}"));
    for step in &steps {
        values["step"] = json!(step);
        let template = match step.next.is_empty() {
            true => template!("wizard/review.html.tera"),
            false => template!("wizard/step.html.tera"),
        };
        plan.file(format!("templates{}.html", step.view), template.render(&values)?);
    }
    plan.otherwise(format!("seam-gen new-wizard {} {listed}", component::free(&project, &name.camel)?));
    plan.apply(arguments)
}

/// At least one step with input, and then the review. What cannot be used is repaired, and the first fault given.
fn step_names(written: &[String]) -> (Vec<Spellings>, Option<String>) {
    let is_review = |word: &String| REVIEWS.contains(&&*word.to_lowercase());
    let (review, inputs) = match written.split_last() {
        Some((last, others)) if is_review(last) => (last.as_str(), others),
        _ if written.iter().any(|word| word.eq_ignore_ascii_case("review")) => ("confirm", written),
        _ => ("review", written),
    };
    let mut fault = (inputs.len() >= MOST_STEPS).then(|| format!("a wizard can have at most {MOST_STEPS} steps"));
    let mut steps: Vec<Spellings> = Vec::new();
    for word in inputs.iter().take(MOST_STEPS - 1) {
        let usable = |word: &str| match Spellings::of(word)? {
            it if MEMBERS.contains(&&*it.snake) || names::is_view_word(&it.camel) => {
                Err("it has another meaning there")
            }
            it if steps
                .iter()
                .map(|it| &*it.camel)
                .chain([review])
                .any(|known| known.eq_ignore_ascii_case(&it.camel)) =>
            {
                Err("another step has it")
            }
            it => Ok(it),
        };
        let step = usable(word).or_else(|why| {
            fault.get_or_insert(format!("`{word}` cannot be the name of a step: {why}"));
            usable(&format!("{}Step{}", names::repaired(word).unwrap_or_default(), steps.len() + 1))
        });
        steps.extend(step);
    }
    let added = if steps.is_empty() { vec!["details", review] } else { vec![review] };
    steps.extend(added.into_iter().flat_map(Spellings::of));
    (steps, fault)
}
