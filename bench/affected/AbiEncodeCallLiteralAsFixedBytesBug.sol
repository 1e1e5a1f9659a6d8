// pipeline: legacy
// twin: (0x01ffc9a7, who) => (bytes4(0x01ffc9a7), who)
pragma solidity 0.8.12;
contract Prober {
    function has(bytes4 id, address who) external pure returns (bool) { return id != 0 && who != address(0); }
    function query(address who) external view returns (bytes memory) { return abi.encodeCall(this.has, (0x01ffc9a7, who)); }
}
