// SWC-101, in one transaction: from 0.8, +=, -= and *= panic and leave storage as it was.
// A check of the operands fails first, without data.
pragma solidity >=0.8.0;

contract Stock {
    uint256 public units;

    function set(uint256 n) public { units = n; }
    function deliver(uint256 n) public returns (uint256) { return units += n; }
    function ship(uint256 n) public returns (uint256) { return units -= n; }
    function split(uint256 n) public returns (uint256) { return units *= n; }

    function deliverChecked(uint256 n) public { require(n <= 2**256 - 1 - units); deliver(n); }
    function shipChecked(uint256 n) public { require(n <= units); ship(n); }
    function splitChecked(uint256 n) public { require(n == 0 || units <= (2**256 - 1) / n); split(n); }
}
// ----
// set(uint256): 4 ->
// deliverChecked(uint256): 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff -> FAILURE
// shipChecked(uint256): 5 -> FAILURE
// splitChecked(uint256): 0x8000000000000000000000000000000000000000000000000000000000000000 -> FAILURE
// deliver(uint256): 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff -> FAILURE, hex"4e487b71", 0x11
// units() -> 4
// set(uint256): 4 ->
// ship(uint256): 5 -> FAILURE, hex"4e487b71", 0x11
// units() -> 4
// set(uint256): 4 ->
// split(uint256): 0x8000000000000000000000000000000000000000000000000000000000000000 -> FAILURE, hex"4e487b71", 0x11
// units() -> 4
