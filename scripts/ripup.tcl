# Routes the design that OpenROAD has loaded with ripup, in place of `detailed_route`.
#
#   source ripup.tcl
#   ripup_route -lef {tech.lef cells.lef} ?-output FILE? ?-output_drc FILE? ?-guides? ?-- OPTION ...?
#
# Afterwards the database holds the wiring and any diodes, and the metrics are those that
# `detailed_route` gives. The layers are those of `set_routing_layers`, unless an option names others.
# With -guides it follows the guides of `global_route`; otherwise ripup makes its own. Options after
# -- go to `ripup route`. It returns 1 if the result is clean and 0 if not, and raises an error on
# bad input. The environment variable RIPUP names the program if it is not on the PATH.
#
# This is one file, so that it can be copied into a flow.

namespace eval ripup {}

proc ripup_route {args} {
    set call [ripup::parse $args]
    close [file tempfile stem]
    try {
        return [ripup::route $stem $call]
    } finally {
        file delete $stem {*}[lmap ending {placed.def routed.def guide json drc} { string cat $stem.$ending }]
    }
}

# Gives the database the wiring and the cells of a DEF that ripup has made from it.
proc ripup_load {path} {
    set block [ord::get_db_block]
    set def [ripup::read_sections $path]
    ripup::update_cells $block $def
    ripup::update_wiring $block $def
}

# Running ripup

proc ripup::parse {words} {
    set usage "usage: ripup_route -lef FILES ?-output FILE? ?-output_drc FILE? ?-guides? ?-- OPTION ...?"
    set call {-lef {} -guides 0 -- {}}
    while {[llength $words]} {
        set words [lassign $words word]
        switch -- $word {
            -lef - -output - -output_drc {
                set words [lassign $words value]
                dict set call $word $value
            }
            -guides { dict set call $word 1 }
            -- { dict set call $word $words; break }
            default { error "unknown option $word; $usage" }
        }
    }
    if {![llength [dict get $call -lef]]} {
        error $usage
    }
    return $call
}

# Temporary files start with `stem`.
proc ripup::route {stem call} {
    set call [dict merge [list -output $stem.routed.def -output_drc $stem.drc] $call]
    set lefs [concat {*}[lmap lef [dict get $call -lef] { list --lef $lef }]]
    set output [dict get $call -output]
    set has_database [expr {[namespace which ::ord::get_db_block] ne ""}]

    set options [with_default [dict get $call --] --json $stem.json]
    if {$has_database} {
        set options [with_layers $options]
    }
    write_def $stem.placed.def
    if {[dict get $call -guides]} {
        write_guides $stem.guide
        lappend options --guide $stem.guide
    }
    set is_clean [run route {*}$lefs --def $stem.placed.def --output $output {*}$options]
    set threads [value_of $options --threads]
    set threads [expr {$threads eq "" ? {} : "--threads=$threads"}]
    run check {*}$lefs --def $output --format openroad --output [dict get $call -output_drc] {*}$threads
    if {$has_database} {
        ripup_load $output
        report_metrics [contents [value_of $options --json]] [contents [dict get $call -output_drc]]
    }
    return $is_clean
}

# Returns 1 if the command finds no fault.
proc ripup::run {args} {
    set program [expr {[info exists ::env(RIPUP)] ? $::env(RIPUP) : "ripup"}]
    try {
        exec $program {*}$args >@ stdout 2>@ stderr
        return 1
    } trap CHILDSTATUS {- details} {
        if {[lindex [dict get $details -errorcode] 2] != 1} {
            error "ripup refused its input; see its message above"
        }
        return 0
    }
}

# Empty if the option is not given.
proc ripup::value_of {options name} {
    set at [lsearch -exact $options $name]
    if {$at >= 0} {
        return [lindex $options $at+1]
    }
    return [string range [lsearch -inline $options $name=*] [string length $name=] end]
}

proc ripup::with_default {options name value} {
    return [expr {[value_of $options $name] eq "" ? [list {*}$options $name $value] : $options}]
}

# The database counts routing layers from 1, and has less for one that is not set.
proc ripup::with_layers {options} {
    set block [ord::get_db_block]
    if {[value_of $options --layers] ne ""} {
        return $options
    }
    set low [$block getMinRoutingLayer]
    set high [$block getMaxRoutingLayer]
    if {$low > 0 && $high > 0} {
        lappend options --layers [layer_range $low $high]
    }
    set clock [list [$block getMinLayerForClock] [$block getMaxLayerForClock]]
    if {[tcl::mathfunc::min {*}$clock] > 0 && $clock ne [list $low $high]} {
        set options [with_default $options --clock-layers [layer_range {*}$clock]]
    }
    return $options
}

proc ripup::layer_range {args} {
    return [join [lmap level $args { [[ord::get_db_tech] findRoutingLayer $level] getName }] :]
}

proc ripup::report_metrics {json report} {
    foreach field {wire_um vias multi_cut_vias} {
        regexp -line "^  \"$field\": (\[0-9.e+-\]+)" $json - figure($field)
    }
    set special [llength [lmap net [[ord::get_db_block] getNets] { if {![$net isSpecial]} continue }]]
    foreach {name value} [list \
        route__net [expr {[llength [[ord::get_db_block] getNets]] - $special}] \
        route__net__special $special \
        route__drc_errors [regexp -all -line {^violation type:} $report] \
        route__wirelength [expr {round($figure(wire_um))}] \
        route__vias $figure(vias) \
        route__vias__singlecut [expr {$figure(vias) - $figure(multi_cut_vias)}] \
        route__vias__multicut $figure(multi_cut_vias) \
        antenna_diodes_count [regexp -all -line {^      "instance": } $json]] {
        utl::metric_int $name $value
    }
}

# Reading the routed DEF. OpenROAD wrote most of it, so each statement starts a line.

proc ripup::contents {path} {
    set file [open $path rb]
    try {
        set bytes [read $file]
    } finally {
        close $file
    }
    return [encoding convertfrom utf-8 [expr {[string match *.gz $path] ? [zlib gunzip $bytes] : $bytes}]]
}

# The lines up to UNITS as `head`, and by section the statements without their dashes.
proc ripup::read_sections {path} {
    set text [contents $path]
    regexp {^(?:.*?)\nUNITS [^\n]*?;} $text head
    set def [dict create head $head]
    foreach name {VIAS COMPONENTS SPECIALNETS NETS} {
        set start [string first "\n$name " $text]
        set body [expr {$start < 0 ? "" : [string range $text $start [string first "\nEND $name" $text $start]]}]
        dict set def $name [lrange [split [regsub -all {\n *- } $body \0] \0] 1 end]
    }
    return $def
}

proc ripup::name_of {statement} {
    regexp {^\S+} $statement name
    return $name
}

# The instance and pin of each connection, in one list.
proc ripup::connections {statement} {
    set end [string first " + " $statement]
    set list [string range $statement 0 [expr {$end < 0 ? "end" : $end}]]
    return [concat {*}[lmap {- cell pin} [regexp -all -inline {\( (\S+) (\S+) \)} $list] { list $cell $pin }]]
}

# Changing the database. Loading it anew would lose its hierarchy, properties and timing constraints.

proc ripup::update_cells {block def} {
    set placed {}
    foreach statement [dict get $def COMPONENTS] {
        dict set placed [name_of $statement] $statement
    }
    foreach cell [$block getInsts] {
        set name [$cell getName]
        if {![dict exists $placed $name] && [[$cell getMaster] getType] eq "CORE_SPACER"} {
            odb::dbInst_destroy $cell
        }
        dict unset placed $name
    }
    if {[dict size $placed]} {
        connect $block $def [dict map {name statement} $placed { create_cell $block $statement }]
    }
}

proc ripup::create_cell {block statement} {
    regexp {^(\S+) (\S+) .*PLACED \( (\S+) (\S+) \) (\S+)} $statement - name master x y orient
    set scale [expr {[$block getDbUnitsPerMicron] / [$block getDefUnits]}]
    set cell [odb::dbInst_create $block [[ord::get_db] findMaster $master] $name]
    $cell setOrient [dict get {N R0 S R180 FN MY FS MX} $orient]
    $cell setLocation [expr {$x * $scale}] [expr {$y * $scale}]
    $cell setPlacementStatus PLACED
    if {[string match "* SOURCE DIST *" $statement]} {
        $cell setSourceType DIST
    }
    return $cell
}

# Connects the pins of `cells`, which are new, by name. A connection to one cell outranks one to all.
proc ripup::connect {block def cells} {
    foreach statement [concat [dict get $def SPECIALNETS] [dict get $def NETS]] {
        foreach {cell pin} [connections $statement] {
            if {$cell eq "*" || [dict exists $cells $cell]} {
                set net_of([list $cell $pin]) [name_of $statement]
            }
        }
    }
    dict for {name cell} $cells {
        foreach terminal [$cell getITerms] {
            set pin [[$terminal getMTerm] getName]
            foreach key [list [list $name $pin] [list * $pin]] {
                if {[info exists net_of($key)]} {
                    attach $terminal [$block findNet $net_of($key)]
                    break
                }
            }
        }
    }
}

# A net that the optimisers must not touch still needs its diode.
proc ripup::attach {terminal net} {
    set is_protected [$net isDoNotTouch]
    $net setDoNotTouch 0
    $terminal connect $net
    $net setDoNotTouch $is_protected
    if {[$net isSpecial]} {
        $terminal setSpecial
    }
}

# Only `read_def -floorplan_initialize` reads wiring into a loaded design. It would add all rows,
# tracks and power wires once more, so it gets a DEF of nothing but the new vias and the nets.
proc ripup::update_wiring {block def} {
    set vias [lmap via [dict get $def VIAS] { expr {[$block findVia [name_of $via]] eq "NULL" ? $via : [continue]} }]
    foreach statement [dict get $def NETS] {
        set wire [[$block findNet [name_of $statement]] getWire]
        if {$wire ne "NULL"} {
            odb::dbWire_destroy $wire
        }
    }
    set file [file tempfile path]
    try {
        fconfigure $file -encoding utf-8
        puts $file [dict get $def head]
        foreach {section statements} [list VIAS $vias NETS [dict get $def NETS]] {
            puts $file "$section [llength $statements] ;"
            foreach statement $statements {
                puts $file "- $statement"
            }
            puts $file "END $section"
        }
        puts $file "END DESIGN"
        close $file
        read_def -floorplan_initialize $path
    } finally {
        file delete $path
    }
}
