// Wi-Fi.
import "./radiotap";
import "./wlan";
import "./handshake";
