//! The thread on which one node lives, from its start until it stops or crashes.
//!
//! It has an actix system of its own and is reached only through channels, so a test can use any
//! async runner, and requests that are sent together interleave as they would on a server's worker.

use std::net::{Ipv4Addr, SocketAddr};
use std::rc::Rc;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use actix_web::HttpMessage;
use actix_web::dev::ServiceResponse;
use actix_web::http::Method;
use actix_web::rt::System;
use actix_web::test::{self, TestRequest};
use futures_util::future::LocalBoxFuture;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::oneshot;
use tokio::task::JoinSet;
use tracing::Dispatch;
use tracing::subscriber::NoSubscriber;

use super::log::Log;
use super::script::Performance;
use super::{Request, Response};
use crate::app::{App, Application, Surroundings, logging};
use crate::container::locked;
use crate::diagnostic::{Problem, Problems};
use crate::pages::ViewId;
use crate::web::StandIn;
use crate::web::http::OverTls;

/// How long stopping waits for requests, and how long dropping waits for the thread.
const PATIENCE: Duration = Duration::from_secs(30);

type Service = Rc<
    dyn Fn(TestRequest, Option<Arc<Performance>>, bool) -> LocalBoxFuture<'static, actix_web::Result<ServiceResponse>>,
>;
type Job = Box<dyn FnOnce(Application, Service) -> LocalBoxFuture<'static, ()> + Send>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// Requests in flight are answered, and then the application shuts down.
    Orderly,
    /// Nothing more runs.
    Crash,
}

enum Order {
    Do(Job),
    /// The sender is dropped once the thread has cleaned up.
    End(Ending, oneshot::Sender<()>),
}

pub(super) struct Host {
    /// Dropping it ends the thread.
    orders: Option<UnboundedSender<Order>>,
    /// Disconnects once the thread has cleaned up.
    ended: Mutex<mpsc::Receiver<()>>,
}

impl Host {
    /// Gives the warnings too.
    pub async fn start(app: App, settings: Vec<(String, String)>, log: Log) -> Result<(Self, Problems), Problems> {
        let ((orders, queue), (started, outcome), (end, ended)) =
            (unbounded_channel(), oneshot::channel(), mpsc::channel());
        let thread = move || {
            let system = System::new();
            let waiting = system.block_on(live(app, Surroundings::Test(settings), log, started, queue));
            // A database connection that is dropped with no runtime in sight panics.
            let runtime = system.runtime().tokio_runtime().handle().clone();
            let _entered = runtime.enter();
            drop(system);
            drop((waiting, end));
        };
        let spawned = std::thread::Builder::new().name("seam-test-app".into()).spawn(thread);
        spawned
            .map_err(|error| Problem::error(format!("cannot start a thread for the test's application: {error}")))?;
        let host = Self { orders: Some(orders), ended: Mutex::new(ended) };
        let warnings = outcome.await.expect("the application panicked as it started")?;
        Ok((host, warnings))
    }

    /// The work starts at once. Its result is an error if the node crashes first.
    pub fn call<T: Send + 'static>(
        &self,
        work: impl AsyncFnOnce(Application) -> T + Send + 'static,
    ) -> oneshot::Receiver<T> {
        self.submit(move |application, _| Box::pin(work(application)))
    }

    pub fn send(&self, request: Request) -> oneshot::Receiver<Response> {
        let method = Method::from_bytes(request.method.as_bytes()).expect("a request's method is one word");
        self.submit(move |_, service| Box::pin(exchange(service, method, request)))
    }

    pub async fn end(self, ending: Ending) {
        let (waiting, done) = oneshot::channel();
        self.order(Order::End(ending, waiting));
        done.await.ok();
    }

    fn submit<T: Send + 'static>(
        &self,
        work: impl FnOnce(Application, Service) -> LocalBoxFuture<'static, T> + Send + 'static,
    ) -> oneshot::Receiver<T> {
        let (answer, answered) = oneshot::channel();
        self.order(Order::Do(Box::new(|application, service| {
            Box::pin(async { drop(answer.send(work(application, service).await)) })
        })));
        answered
    }

    fn order(&self, order: Order) {
        if let Some(orders) = &self.orders {
            orders.send(order).ok();
        }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.orders.take();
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
    mut queue: UnboundedReceiver<Order>,
) -> Option<oneshot::Sender<()>> {
    let configured = app.configure(&surroundings);
    // While only one subscriber exists, tracing lets whichever thread reaches a log statement first
    // decide for all whether it is wanted. Another test's thread would turn ours off.
    let _second = Dispatch::new(NoSubscriber::new());
    let _logging = tracing::dispatcher::set_default(&logging::to(move || log.clone(), &configured.config));
    let application = match async { configured.check().await?.launch().await }.await {
        Ok(application) => application,
        Err(problems) => {
            started.send(Err(problems)).ok();
            return None;
        }
    };
    let actix = Rc::new(test::init_service(actix_web::App::new().service(application.service())).await);
    let service: Service = Rc::new(move |request, performance, is_secure| {
        let (actix, request) = (actix.clone(), request.to_request());
        if let Some(performance) = performance {
            request.extensions_mut().insert::<Arc<dyn StandIn>>(performance);
        }
        if is_secure {
            request.extensions_mut().insert(OverTls);
        }
        Box::pin(async move { test::try_call_service(&*actix, request).await })
    });
    started.send(Ok(application.warnings().clone())).ok();
    let mut jobs = JoinSet::new();
    let waiting = loop {
        match queue.recv().await {
            Some(Order::Do(job)) => {
                while jobs.try_join_next().is_some() {}
                jobs.spawn_local(job(application.clone(), service.clone()));
            }
            Some(Order::End(Ending::Crash, waiting)) => return Some(waiting),
            Some(Order::End(Ending::Orderly, waiting)) => {
                tokio::time::timeout(PATIENCE, async { while jobs.join_next().await.is_some() {} }).await.ok();
                break Some(waiting);
            }
            None => break None,
        }
    };
    application.stop().await;
    waiting
}

async fn exchange(service: Service, method: Method, request: Request) -> Response {
    let is_head = method == Method::HEAD;
    let peer = SocketAddr::new(request.peer.unwrap_or(Ipv4Addr::LOCALHOST.into()), 0);
    let mut sent = TestRequest::with_uri(&request.url).method(method).peer_addr(peer).set_payload(request.body);
    for header in request.headers {
        sent = sent.insert_header(header);
    }
    let response = service(sent, request.performance, request.is_secure == Some(true))
        .await
        .map_or_else(|error| error.error_response(), |response| response.into_parts().1);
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
