//! Finds the mistakes in an application before it serves a request.
