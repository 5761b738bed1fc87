// The objects of the standard MIBs: RFC 3418, RFC 2863, RFC 4293, RFC 4022, RFC 4113, RFC 4188, RFC 2790, RFC 6933,
// RFC 4273, RFC 3414 and IEEE 802.1AB.

/** Each line is an identifier and the names of its children from 1 on. A number before "=" moves on to that child. */
export const STANDARD_NAMES = `
1.3.6.1 directory mgmt experimental private security snmpV2
1.3.6.1.2 mib-2
1.3.6.1.4 enterprises
1.3.6.1.2.1 system interfaces at ip icmp tcp udp egp 10=transmission snmp 14=ospf bgp rmon dot1dBridge 25=host 31=ifMIB
  47=entityMIB
1.3.6.1.2.1.1 sysDescr sysObjectID sysUpTime sysContact sysName sysLocation sysServices sysORLastChange sysORTable
1.3.6.1.2.1.1.9.1 sysORIndex sysORID sysORDescr sysORUpTime
1.3.6.1.2.1.2 ifNumber ifTable
1.3.6.1.2.1.2.2.1 ifIndex ifDescr ifType ifMtu ifSpeed ifPhysAddress ifAdminStatus ifOperStatus ifLastChange ifInOctets
  ifInUcastPkts ifInNUcastPkts ifInDiscards ifInErrors ifInUnknownProtos ifOutOctets ifOutUcastPkts ifOutNUcastPkts
  ifOutDiscards ifOutErrors ifOutQLen ifSpecific
1.3.6.1.2.1.3.1.1 atIfIndex atPhysAddress atNetAddress
1.3.6.1.2.1.4 ipForwarding ipDefaultTTL ipInReceives ipInHdrErrors ipInAddrErrors ipForwDatagrams ipInUnknownProtos
  ipInDiscards ipInDelivers ipOutRequests ipOutDiscards ipOutNoRoutes ipReasmTimeout ipReasmReqds ipReasmOKs
  ipReasmFails ipFragOKs ipFragFails ipFragCreates ipAddrTable ipRouteTable ipNetToMediaTable ipRoutingDiscards
  ipForward 34=ipAddressTable ipNetToPhysicalTable
1.3.6.1.2.1.4.20.1 ipAdEntAddr ipAdEntIfIndex ipAdEntNetMask ipAdEntBcastAddr ipAdEntReasmMaxSize
1.3.6.1.2.1.4.21.1 ipRouteDest ipRouteIfIndex ipRouteMetric1 ipRouteMetric2 ipRouteMetric3 ipRouteMetric4
  ipRouteNextHop ipRouteType ipRouteProto ipRouteAge ipRouteMask ipRouteMetric5 ipRouteInfo
1.3.6.1.2.1.4.22.1 ipNetToMediaIfIndex ipNetToMediaPhysAddress ipNetToMediaNetAddress ipNetToMediaType
1.3.6.1.2.1.5 icmpInMsgs icmpInErrors icmpInDestUnreachs icmpInTimeExcds icmpInParmProbs icmpInSrcQuenchs
  icmpInRedirects icmpInEchos icmpInEchoReps 14=icmpOutMsgs icmpOutErrors icmpOutDestUnreachs icmpOutTimeExcds
  icmpOutParmProbs icmpOutSrcQuenchs icmpOutRedirects icmpOutEchos icmpOutEchoReps
1.3.6.1.2.1.6 tcpRtoAlgorithm tcpRtoMin tcpRtoMax tcpMaxConn tcpActiveOpens tcpPassiveOpens tcpAttemptFails
  tcpEstabResets tcpCurrEstab tcpInSegs tcpOutSegs tcpRetransSegs tcpConnTable tcpInErrs tcpOutRsts
1.3.6.1.2.1.6.13.1 tcpConnState tcpConnLocalAddress tcpConnLocalPort tcpConnRemAddress tcpConnRemPort
1.3.6.1.2.1.7 udpInDatagrams udpNoPorts udpInErrors udpOutDatagrams udpTable
1.3.6.1.2.1.7.5.1 udpLocalAddress udpLocalPort
1.3.6.1.2.1.11 snmpInPkts snmpOutPkts snmpInBadVersions snmpInBadCommunityNames snmpInBadCommunityUses
  snmpInASNParseErrs 30=snmpEnableAuthenTraps snmpSilentDrops snmpProxyDrops
1.3.6.1.2.1.15 bgpVersion bgpLocalAs bgpPeerTable bgpIdentifier
1.3.6.1.2.1.15.3.1 bgpPeerIdentifier bgpPeerState bgpPeerAdminStatus bgpPeerNegotiatedVersion bgpPeerLocalAddr
  bgpPeerLocalPort bgpPeerRemoteAddr bgpPeerRemotePort bgpPeerRemoteAs bgpPeerInUpdates bgpPeerOutUpdates
  bgpPeerInTotalMessages bgpPeerOutTotalMessages bgpPeerLastError
1.3.6.1.2.1.17.1 dot1dBaseBridgeAddress dot1dBaseNumPorts dot1dBaseType dot1dBasePortTable
1.3.6.1.2.1.17.1.4.1 dot1dBasePort dot1dBasePortIfIndex
1.3.6.1.2.1.17.4.3.1 dot1dTpFdbAddress dot1dTpFdbPort dot1dTpFdbStatus
1.3.6.1.2.1.25.1 hrSystemUptime hrSystemDate hrSystemInitialLoadDevice hrSystemInitialLoadParameters hrSystemNumUsers
  hrSystemProcesses hrSystemMaxProcesses
1.3.6.1.2.1.25.2 hrStorageTypes hrMemorySize hrStorageTable
1.3.6.1.2.1.25.2.3.1 hrStorageIndex hrStorageType hrStorageDescr hrStorageAllocationUnits hrStorageSize hrStorageUsed
1.3.6.1.2.1.25.3.2.1 hrDeviceIndex hrDeviceType hrDeviceDescr hrDeviceID hrDeviceStatus hrDeviceErrors
1.3.6.1.2.1.25.3.3.1 hrProcessorFrwID hrProcessorLoad
1.3.6.1.2.1.25.3.5.1 hrPrinterStatus hrPrinterDetectedErrorState
1.3.6.1.2.1.25.4.2.1 hrSWRunIndex hrSWRunName hrSWRunID hrSWRunPath hrSWRunParameters hrSWRunType hrSWRunStatus
1.3.6.1.2.1.31.1.1.1 ifName ifInMulticastPkts ifInBroadcastPkts ifOutMulticastPkts ifOutBroadcastPkts ifHCInOctets
  ifHCInUcastPkts ifHCInMulticastPkts ifHCInBroadcastPkts ifHCOutOctets ifHCOutUcastPkts ifHCOutMulticastPkts
  ifHCOutBroadcastPkts ifLinkUpDownTrapEnable ifHighSpeed ifPromiscuousMode ifConnectorPresent ifAlias
  ifCounterDiscontinuityTime
1.3.6.1.2.1.47.1.1.1.1 entPhysicalIndex entPhysicalDescr entPhysicalVendorType entPhysicalContainedIn entPhysicalClass
  entPhysicalParentRelPos entPhysicalName entPhysicalHardwareRev entPhysicalFirmwareRev entPhysicalSoftwareRev
  entPhysicalSerialNum entPhysicalMfgName entPhysicalModelName
1.3.6.1.6.3.1.1 4=snmpTrap snmpTraps snmpSet
1.3.6.1.6.3.1.1.4 snmpTrapOID 3=snmpTrapEnterprise
1.3.6.1.6.3.1.1.5 coldStart warmStart linkDown linkUp authenticationFailure
1.3.6.1.6.3.10.2.1 snmpEngineID snmpEngineBoots snmpEngineTime snmpEngineMaxMessageSize
1.3.6.1.6.3.15.1.1 usmStatsUnsupportedSecLevels usmStatsNotInTimeWindows usmStatsUnknownUserNames
  usmStatsUnknownEngineIDs usmStatsWrongDigests usmStatsDecryptionErrors
1.0.8802.1.1.2.1.4.1.1 4=lldpRemChassisIdSubtype lldpRemChassisId lldpRemPortIdSubtype lldpRemPortId lldpRemPortDesc
  lldpRemSysName lldpRemSysDesc
`;
