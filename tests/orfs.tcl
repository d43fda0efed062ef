# Runs scripts/orfs.tcl on the design that needs diodes, with a stand-in for OpenROAD that notes what
# is done to its database.
# Usage: RIPUP=target/release/ripup tclsh tests/orfs.tcl

set root [file dirname [file dirname [file normalize [info script]]]]
set data $root/testdata/diodes
set log {}

# An object that knows the answers to some calls, and notes all others.
proc object {name answers} {
    interp alias {} $name {} apply {{name answers args} {
        if {[dict exists $answers $args]} {
            return [dict get $answers $args]
        }
        lappend ::log [list $name {*}$args]
        return
    }} $name $answers
}

set pins {DIODE {VDD VSS D} FILL1 {VDD VSS}}
object db {getLibs lib {findMaster DIODE} DIODE {findMaster FILL1} FILL1}
object lib {getMasters DIODE}
object tech {{findRoutingLayer 2} M2 {findRoutingLayer 5} M5}
object block {
    getInsts {f0 g0 f1 g1} getNets {a b VDD VSS} getDbUnitsPerMicron 2000 getDefUnits 1000
    getMinRoutingLayer 2 getMaxRoutingLayer 5 getMinLayerForClock -1 getMaxLayerForClock -2
    {findNet a} a {findNet b} b {findNet VDD} VDD {findNet VSS} VSS
}
foreach {name type} {DIODE CORE_ANTENNACELL FILL5 CORE_SPACER GATE CORE} { object $name [list getType $type] }
foreach {name master} {f0 FILL5 g0 GATE f1 FILL5 g1 GATE} { object $name [list getName $name getMaster $master] }
foreach {name special wire} {a 0 NULL b 0 old VDD 1 NULL VSS 1 NULL} {
    object $name [list isSpecial $special getWire $wire isDoNotTouch [expr {!$special}]]
}
foreach name {M2 M5} { object $name [list getName $name] }

namespace eval ord {
    proc get_db {} { return db }
    proc get_db_block {} { return block }
    proc get_db_tech {} { return tech }
}
namespace eval utl { proc metric_int {name value} { set ::metric($name) $value } }
namespace eval odb {
    proc dbInst_destroy {cell} { lappend ::log [list destroy $cell] }
    proc dbWire_destroy {wire} { lappend ::log [list destroy $wire] }
    proc dbInst_create {block master name} {
        foreach pin [dict get $::pins $master] {
            object $name/$pin [list getMTerm pin$pin]
            object pin$pin [list getName $pin]
        }
        return [object $name [list getITerms [lmap pin [dict get $::pins $master] { string cat $name/$pin }]]]
    }
}
proc write_def {path} { file copy $::data/placed.def $path }
proc read_def {flag path} { set ::loaded [ripup::contents $path] }

proc expect {what condition} {
    if {![uplevel [list expr $condition]]} {
        error "failed: $what"
    }
    incr ::passed
}

set source [open $root/testdata/demo/tech.lef]
set file [file tempfile tech]
puts $file [regsub -all -line {^END M[345]$} [read $source] "ANTENNACUMDIFFAREARATIO PWL ( ( 0 1 ) ( 1 10000 ) ) ;\n&"]
close $file
array set env [list TECH_LEF $tech SC_LEF [list $data/cells.lef] MAX_REPAIR_ANTENNAS_ITER_DRT 5 NUM_CORES 1]
set env(RIPUP_ARGS) --diodes-only
source $root/scripts/orfs.tcl
detailed_route -output_drc $tech.drc -via_in_pin_bottom_layer M1 -via_in_pin_top_layer M1 -verbose 1

expect "the report is where the flow asks for it" {[file size $tech.drc] == 0}
expect "the metrics are given" {$metric(route__drc_errors) == 0 && $metric(route__wirelength) >= 50}
expect "the diodes are counted" {$metric(antenna_diodes_count) == 2 && [repair_antennas] == 0}
foreach call {
    {destroy f0} {destroy f1} {destroy old} {ANTENNA_1 setLocation 49440 4320} {ANTENNA_2 setOrient MX}
    {ANTENNA_1/D connect a} {ANTENNA_2/VDD connect VDD} {ANTENNA_2/VSS connect VSS} {FILLER_1/VSS setSpecial}
    {FILLER_1 setSourceType DIST} {a setDoNotTouch 1}
} {
    expect "the database gets: $call" {$call in $log}
}
expect "no gate is destroyed" {{destroy g0} ni $log}
expect "only the nets are read back" {[regexp -all {\+ ROUTED} $loaded] == 2 && ![regexp {ROW|FOLLOWPIN} $loaded]}
expect "the layers are the database's" {![regexp {M1 \([^)]*\) \(} $loaded]}
expect "vias lie within their pins" {[regexp {V12_VV} $loaded] && ![regexp {V12_H} $loaded]}
file delete $tech $tech.drc
puts "$passed passed, 0 failed"
