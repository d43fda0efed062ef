//! Rules from their LEF text to the verdict: each just legal and just illegal, and then routed.

mod cuts;
mod metal;
mod routed;
mod sketch;
