# Makes OpenROAD-flow-scripts route with ripup. Name this file in the design's config.mk:
#
#   export PRE_DETAIL_ROUTE_TCL = /path/to/orfs.tcl
#
# RIPUP_ARGS holds further options for `ripup route`. With RIPUP_GUIDES = 1, ripup follows the flow's
# guides; otherwise it makes its own.

source [file join [file dirname [info script]] ripup.tcl]

namespace eval ripup::orfs {
    proc setting {name {default ""}} {
        return [expr {[info exists ::env($name)] && $::env($name) ne "" ? $::env($name) : $default}]
    }

    proc lefs {} {
        set memories [glob -nocomplain -directory [setting RESULTS_DIR] memories/*.lef]
        return [list [setting TECH_LEF] {*}[setting SC_LEF] {*}[setting ADDITIONAL_LEFS] {*}[lsort $memories]]
    }

    proc has_diode {} {
        foreach library [[ord::get_db] getLibs] {
            foreach master [$library getMasters] {
                if {[$master getType] eq "CORE_ANTENNACELL"} {
                    return 1
                }
            }
        }
        return 0
    }

    proc mends_antennas {} {
        return [expr {![setting SKIP_ANTENNA_REPAIR_POST_DRT 0] && [setting MAX_REPAIR_ANTENNAS_ITER_DRT] ne ""}]
    }

    # `flags` are those that the flow gives to `detailed_route`.
    proc options {flags} {
        set options [setting RIPUP_ARGS]
        if {[setting NUM_CORES] ne ""} {
            set options [ripup::with_default $options --threads [setting NUM_CORES]]
        }
        if {[mends_antennas] && [has_diode]} {
            set options [ripup::with_default $options --diode auto]
        } elseif {[mends_antennas] && "--antenna" ni $options} {
            lappend options --antenna
        }
        lassign [lmap end {bottom top} { ripup::value_of $flags -via_in_pin_${end}_layer }] bottom top
        if {$bottom ne ""} {
            set top [expr {$top ne "" ? $top : [ripup::layer_range [[ord::get_db_tech] getRoutingLayerCount]]}]
            set options [ripup::with_default $options --via-in-pin $bottom:$top]
        }
        if {[ripup::value_of $flags -repair_pdn_vias] ne ""} {
            puts "warning: ripup leaves the vias of the power grid as they are"
        }
        return $options
    }

    # The flow is about to erase the variables of other stages.
    variable lefs [lefs]
    variable has_routed 0
}

# The flow calls it again while OpenROAD finds an antenna, but ripup has done all that it can.
proc detailed_route {args} {
    if {$ripup::orfs::has_routed} {
        return
    }
    set ripup::orfs::has_routed 1
    set guides [expr {[ripup::orfs::setting RIPUP_GUIDES 0] ? "-guides" : ""}]
    set report [ripup::value_of $args -output_drc]
    ripup_route -lef $ripup::orfs::lefs -output_drc $report {*}$guides -- {*}[ripup::orfs::options $args]
}

proc repair_antennas {args} {
    return 0
}
