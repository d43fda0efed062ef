//! Two cells and two ports, on which nets, pins and fixed shapes take their rarer forms.

mod input;
mod margins;
mod opens;

use crate::common::Folder;

/// The cell `gate` has a pin `A` of two ports, a pin `B`, and a rail.
const LEF: &str = "UNITS DATABASE MICRONS 1000 ; END UNITS
LAYER poly TYPE MASTERSLICE ; END poly
LAYER con TYPE CUT ; END con
LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.2 ; WIDTH 0.1 ; SPACING 0.1 ; END m1
LAYER v1 TYPE CUT ; SPACING 0.1 ; END v1
LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.2 ; WIDTH 0.1 ; SPACING 0.1 ; END m2
VIA up DEFAULT LAYER m1 ; RECT -0.05 -0.05 0.05 0.05 ; LAYER v1 ; RECT -0.05 -0.05 0.05 0.05 ;
  LAYER m2 ; RECT -0.05 -0.05 0.05 0.05 ; END up
VIA uncut LAYER m1 ; RECT -0.05 -0.05 0.05 0.05 ; LAYER m2 ; RECT -0.05 -0.05 0.05 0.05 ; END uncut
VIA down LAYER poly ; RECT -0.05 -0.05 0.05 0.05 ; LAYER con ; RECT -0.05 -0.05 0.05 0.05 ;
  LAYER m1 ; RECT -0.05 -0.05 0.05 0.05 ; END down
MACRO gate CLASS CORE ; SIZE 1 BY 2 ;
  PIN A DIRECTION INPUT ;
    PORT LAYER m1 ; RECT 0.05 0.45 0.15 0.75 ; END PORT LAYER m1 ; RECT 0.05 1.25 0.15 1.55 ; END END A
  PIN B PORT LAYER m1 ; RECT 0.65 0.45 0.75 0.75 ; END END B
  PIN VSS USE GROUND ; PORT LAYER m1 ; RECT 0 -0.1 1 0.1 ; END END VSS
END gate";

const RAIL: &str = "+ USE GROUND + ROUTED m1 200 ( 0 1000 ) ( 6000 * )";

/// Cells `u1` and `u2` on a rail, a port `p` on `m1` and a port `q` on `m2`, with these nets.
fn design(special: &str, nets: &str) -> Folder {
    let folder = Folder::with_demo();
    folder.write("t.lef", LEF);
    let def = format!(
        "DESIGN t ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 6000 6000 ) ;
        TRACKS X 100 DO 30 STEP 200 LAYER m2 ; TRACKS Y 100 DO 30 STEP 200 LAYER m1 ;
        COMPONENTS 2 ; - u1 gate + PLACED ( 1000 1000 ) N ; - u2 gate + PLACED ( 3000 1000 ) N ;
        END COMPONENTS PINS 2 ;
        - p + NET a + LAYER m1 ( -50 -50 ) ( 50 50 ) + FIXED ( 500 4100 ) N ;
        - q + NET a + PORT + LAYER m2 ( -50 -50 ) ( 50 50 ) + FIXED ( 2500 5100 ) N ;
        END PINS SPECIALNETS 1 ; {special} END SPECIALNETS NETS 1 ; {nets} END NETS END DESIGN"
    );
    folder.write("t.def", def);
    folder
}

#[track_caller]
fn check(folder: &Folder, status: i32) -> String {
    folder.run("check --lef t.lef --def t.def", status).stdout
}
