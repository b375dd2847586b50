//! The thread on which an application under test lives.
//!
//! It has an actix system of its own and is reached only through channels, so a test can use any
//! async runner, and requests that are sent together interleave as they would on a server's worker.

use std::rc::Rc;
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use actix_web::dev::ServiceResponse;
use actix_web::http::Method;
use actix_web::rt::{self, System};
use actix_web::test::{self, TestRequest};
use futures_util::future::LocalBoxFuture;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::oneshot;
use tracing::Dispatch;
use tracing::subscriber::NoSubscriber;

use super::log::Log;
use super::{Request, Response};
use crate::app::{App, Application, Surroundings, logging};
use crate::container::locked;
use crate::diagnostic::{Problem, Problems};
use crate::pages::ViewId;

/// How long dropping an application waits for it to stop.
const PATIENCE: Duration = Duration::from_secs(30);
const SPECIAL_IN_URL: &AsciiSet = &CONTROLS.add(b'%').add(b'?').add(b'#');

type Service = Rc<dyn Fn(TestRequest) -> LocalBoxFuture<'static, actix_web::Result<ServiceResponse>>>;
type Job = Box<dyn FnOnce(Application, Service) -> LocalBoxFuture<'static, ()> + Send>;

pub(super) struct Host {
    /// Dropping it ends the thread.
    jobs: Mutex<Option<UnboundedSender<Job>>>,
    /// Disconnects once the thread has cleaned up.
    ended: Mutex<mpsc::Receiver<()>>,
}

impl Host {
    /// Gives the warnings too.
    pub async fn start(app: App, settings: Vec<(String, String)>, log: Log) -> Result<(Self, Problems), Problems> {
        let failed = |error| Problem::error(format!("cannot set up the test's application: {error}"));
        let folder = tempfile::tempdir().map_err(failed)?;
        let path = folder.path().to_string_lossy();
        let url = format!("sqlite:{}/app.db", utf8_percent_encode(&path, SPECIAL_IN_URL));
        let own = [("data.dir".to_owned(), path.into_owned()), ("database.url".to_owned(), url)];
        let surroundings = Surroundings::Test(own.into_iter().chain(settings).collect());

        let ((jobs, queue), (started, outcome), (end, ended)) =
            (unbounded_channel(), oneshot::channel(), mpsc::channel());
        let thread = move || {
            System::new().block_on(live(app, surroundings, log, started, queue));
            drop((folder, end));
        };
        std::thread::Builder::new().name("seam-test-app".into()).spawn(thread).map_err(failed)?;
        let host = Self { jobs: Mutex::new(Some(jobs)), ended: Mutex::new(ended) };
        let warnings = outcome.await.expect("the application panicked as it started")?;
        Ok((host, warnings))
    }

    pub async fn call<T: Send + 'static>(&self, work: impl AsyncFnOnce(Application) -> T + Send + 'static) -> T {
        self.submit(move |application, _| Box::pin(work(application))).await
    }

    pub async fn send(&self, request: Request) -> Response {
        let method = Method::from_bytes(request.method.as_bytes()).expect("a request's method is one word");
        self.submit(move |_, service| Box::pin(exchange(service, method, request))).await
    }

    pub async fn stop(&self) {
        if locked(&self.jobs).is_some() {
            self.call(async |application| application.stop().await).await;
            locked(&self.jobs).take();
        }
    }

    async fn submit<T: Send + 'static>(
        &self,
        work: impl FnOnce(Application, Service) -> LocalBoxFuture<'static, T> + Send + 'static,
    ) -> T {
        let (answer, answered) = oneshot::channel();
        let job: Job =
            Box::new(|application, service| Box::pin(async { drop(answer.send(work(application, service).await)) }));
        let accepted = locked(&self.jobs).as_ref().is_some_and(|jobs| jobs.send(job).is_ok());
        assert!(accepted, "the application has been stopped");
        answered.await.expect("the application stopped or panicked before it answered")
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        locked(&self.jobs).take();
        if locked(&self.ended).recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
            eprintln!("the test's application did not stop within {PATIENCE:?}");
        }
    }
}

async fn live(
    app: App,
    surroundings: Surroundings,
    log: Log,
    started: oneshot::Sender<Result<Problems, Problems>>,
    mut queue: UnboundedReceiver<Job>,
) {
    let configured = app.configure(&surroundings);
    // While only one subscriber exists, tracing lets whichever thread reaches a log statement first
    // decide for all whether it is wanted. Another test's thread would turn ours off.
    let _second = Dispatch::new(NoSubscriber::new());
    let _logging = tracing::dispatcher::set_default(&logging::to(move || log.clone(), &configured.config));
    let application = match async { configured.check().await?.launch().await }.await {
        Ok(application) => application,
        Err(problems) => return drop(started.send(Err(problems))),
    };
    let actix = Rc::new(test::init_service(actix_web::App::new().service(application.service())).await);
    let service: Service = Rc::new(move |request| {
        let actix = actix.clone();
        Box::pin(async move { test::try_call_service(&*actix, request.to_request()).await })
    });
    started.send(Ok(application.warnings().clone())).ok();
    while let Some(job) = queue.recv().await {
        rt::spawn(job(application.clone(), service.clone()));
    }
    application.stop().await;
}

async fn exchange(service: Service, method: Method, request: Request) -> Response {
    let is_head = method == Method::HEAD;
    let mut sent = TestRequest::with_uri(&request.url).method(method).set_payload(request.body);
    for header in request.headers {
        sent = sent.insert_header(header);
    }
    let response = service(sent).await.map_or_else(|error| error.error_response(), |response| response.into_parts().1);
    let view_id = response.extensions().get::<ViewId>().map(ViewId::to_string);
    let headers = response
        .headers()
        .iter()
        .map(|(name, value)| (name.to_string(), String::from_utf8_lossy(value.as_bytes()).into_owned()));
    let (status, headers) = (response.status().as_u16(), headers.collect());
    let body = actix_web::body::to_bytes(response.into_body()).await.expect("the response's body arrives whole");
    // A server drops the body of a HEAD response as it writes to the connection.
    Response { status, headers, body: if is_head { Vec::new() } else { body.into() }, view_id }
}
