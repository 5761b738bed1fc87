// Every family of dissectors. Importing a dissector's file registers it.
import "./base/index";
import "./naming/index";
import "./web/index";
