// pipeline: legacy
// twin: abi.encode(terms) => abi.encode(terms.rate, terms.grade)
pragma solidity 0.5.6;
pragma experimental ABIEncoderV2;
contract Loan {
    struct Terms { uint16 rate; bytes2 grade; }
    Terms terms;
    function agree(uint16 rate, bytes2 grade) public { terms = Terms(rate, grade); }
    function digest() public view returns (bytes32) { return keccak256(abi.encode(terms)); }
}
