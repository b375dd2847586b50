fn main() {
    let _ = seam::app!(dir = "no/such/folder");
}
