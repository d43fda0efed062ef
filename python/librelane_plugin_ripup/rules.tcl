# Has OpenROAD create the flow's non-default rules and assign them, so that the DEF holds them.
source $::env(SCRIPTS_DIR)/openroad/common/io.tcl
read_current_odb

proc table {name} {
    return [expr {[info exists ::env($name)] ? $::env($name) : {}}]
}

dict for {name rule} [table NON_DEFAULT_RULES] {
    set given [dict filter $rule script {key value} { expr {$value ni {"" None}} }]
    create_ndr -name $name {*}[dict map {key value} $given { set key -$key; set value }]
}
dict for {pattern name} [table DRT_ASSIGN_NDR] {
    foreach net [[ord::get_db_block] getNets] {
        if {[regexp -- $pattern [$net getName]]} {
            assign_ndr -net [$net getName] -ndr $name
        }
    }
}
write_views
