//! The framework as an application sees it. One binary, because linking is most of a test's time.

mod compile_fail;
mod builtins;
mod components;
mod components_xml;
mod contexts;
mod persistence;
mod el;
mod events;
mod interceptors;
mod kit;
mod app;
mod harness;
mod settings;
mod web;
mod views;
mod conversations;
mod login;
mod pages;
