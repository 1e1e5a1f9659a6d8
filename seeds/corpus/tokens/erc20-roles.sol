// An ERC-20 token whose admin grants the roles that mint and burn. A refused call changes nothing.
pragma solidity >=0.4.22;

contract Token {
    event Transfer(address indexed from, address indexed to, uint256 value);
    event Approval(address indexed owner, address indexed spender, uint256 value);

    enum Role { Minter, Burner }

    address admin = msg.sender;
    mapping(address => bool[2]) roles;
    uint256 public totalSupply;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;

    modifier only(Role role) {
        require(roles[msg.sender][uint256(role)], "no role");
        _;
    }

    function setRole(address who, Role role, bool held) public {
        require(msg.sender == admin, "not admin");
        roles[who][uint256(role)] = held;
    }
    function mint(address to, uint256 value) public only(Role.Minter) {
        require(value <= 2**256 - 1 - totalSupply, "supply");
        totalSupply += value;
        balanceOf[to] += value;
        emit Transfer(address(0), to, value);
    }
    function burn(address from, uint256 value) public only(Role.Burner) {
        debit(from, value);
        totalSupply -= value;
        emit Transfer(from, address(0), value);
    }
    function approve(address spender, uint256 value) public returns (bool) {
        allowance[msg.sender][spender] = value;
        emit Approval(msg.sender, spender, value);
        return true;
    }
    function transfer(address to, uint256 value) public returns (bool) { return move(msg.sender, to, value); }
    function transferFrom(address from, address to, uint256 value) public returns (bool) {
        require(value <= allowance[from][msg.sender], "allowance");
        allowance[from][msg.sender] -= value;
        return move(from, to, value);
    }

    function debit(address from, uint256 value) private {
        require(value <= balanceOf[from], "balance");
        balanceOf[from] -= value;
    }
    function move(address from, address to, uint256 value) private returns (bool) {
        debit(from, value);
        balanceOf[to] += value;
        emit Transfer(from, to, value);
        return true;
    }
}
// ----
// mint(address,uint256): 0x1212121212121212121212121212120000000012, 100 -> FAILURE, hex"08c379a0", 0x20, 7, "no role"
// setRole(address,uint8,bool): 0x1212121212121212121212121212120000000012, 0, true ->
// setRole(address,uint8,bool): 0x1212121212121212121212121212120000001012, 1, true ->
// mint(address,uint256): 0x1212121212121212121212121212120000000012, 100 ->
// ~ emit Transfer(address,address,uint256): #0x00, #0x1212121212121212121212121212120000000012, 0x64
// mint(address,uint256): 0x1212121212121212121212121212120000000012, 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff -> FAILURE, hex"08c379a0", 0x20, 6, "supply"
// burn(address,uint256): 0x1212121212121212121212121212120000000012, 1 -> FAILURE, hex"08c379a0", 0x20, 7, "no role"
// transfer(address,uint256): 0xbb, 30 -> true
// ~ emit Transfer(address,address,uint256): #0x1212121212121212121212121212120000000012, #0xbb, 0x1e
// transfer(address,uint256): 0xbb, 71 -> FAILURE, hex"08c379a0", 0x20, 7, "balance"
// approve(address,uint256): 0x1212121212121212121212121212120000001012, 80 -> true
// ~ emit Approval(address,address,uint256): #0x1212121212121212121212121212120000000012, #0x1212121212121212121212121212120000001012, 0x50
// account: 1 -> 0x1212121212121212121212121212120000001012
// setRole(address,uint8,bool): 0x1212121212121212121212121212120000001012, 0, true -> FAILURE, hex"08c379a0", 0x20, 9, "not admin"
// transferFrom(address,address,uint256): 0x1212121212121212121212121212120000000012, 0xbb, 81 -> FAILURE, hex"08c379a0", 0x20, 9, "allowance"
// transferFrom(address,address,uint256): 0x1212121212121212121212121212120000000012, 0xbb, 75 -> FAILURE, hex"08c379a0", 0x20, 7, "balance"
// transferFrom(address,address,uint256): 0x1212121212121212121212121212120000000012, 0xbb, 20 -> true
// ~ emit Transfer(address,address,uint256): #0x1212121212121212121212121212120000000012, #0xbb, 0x14
// allowance(address,address): 0x1212121212121212121212121212120000000012, 0x1212121212121212121212121212120000001012 -> 60
// burn(address,uint256): 0xbb, 5 ->
// ~ emit Transfer(address,address,uint256): #0xbb, #0x00, 0x05
// balanceOf(address): 0x1212121212121212121212121212120000000012 -> 50
// balanceOf(address): 0xbb -> 45
// totalSupply() -> 95
// account: 0 -> 0x1212121212121212121212121212120000000012
// setRole(address,uint8,bool): 0x1212121212121212121212121212120000000012, 0, false ->
// mint(address,uint256): 0x1212121212121212121212121212120000000012, 1 -> FAILURE, hex"08c379a0", 0x20, 7, "no role"
