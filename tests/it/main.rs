//! The framework as an application sees it. One binary, because linking is most of a test's time.

mod app;
mod builtins;
mod check;
mod compile_fail;
mod components;
mod components_xml;
mod contexts;
mod conversations;
mod development;
mod el;
mod events;
mod explorer;
mod filters;
mod harness;
mod interceptors;
mod kit;
mod login;
mod pages;
mod persistence;
mod safety;
mod scripted;
mod settings;
mod views;
mod web;
