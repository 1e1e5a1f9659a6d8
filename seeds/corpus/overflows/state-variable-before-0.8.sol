// SWC-101, in one transaction: before 0.8, +=, -= and *= leave a wrapped value in storage.
// A check of the operands prevents it.
pragma solidity >=0.4.21 <0.8.0;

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
// deliver(uint256): 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff -> 3
// units() -> 3
// set(uint256): 4 ->
// ship(uint256): 5 -> 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff
// units() -> 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff
// set(uint256): 4 ->
// split(uint256): 0x8000000000000000000000000000000000000000000000000000000000000000 -> 0
// units() -> 0
