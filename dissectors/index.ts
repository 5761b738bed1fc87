// Every family of dissectors. Importing a dissector's file registers it.
import "./base/index";
import "./links/index";
import "./tunnels/index";
import "./transport/index";
import "./naming/index";
import "./management/index";
import "./routing/index";
import "./wireless/index";
import "./web/index";
import "./databases/index";
